// Adds up the runners' reports. In CI nothing may be skipped, so a skip counts as a failure.
import { existsSync, readFileSync } from "node:fs";

const countVitest = (report) => [
  report.numPassedTests,
  report.numTotalTests +
    report.testResults.filter((file) => file.status === "failed" && file.assertionResults.length === 0).length,
];

const countPlaywright = ({ stats, errors }) => [
  stats.expected,
  stats.expected + stats.unexpected + stats.flaky + stats.skipped + errors.length,
];

const COUNTERS = {
  "test-results/vitest.json": countVitest,
  "test-results/postgres.json": countVitest,
  "test-results/installed.json": countVitest,
  "test-results/long.json": countVitest,
  "test-results/panels.json": countVitest,
  "test-results/playwright.json": countPlaywright,
  "test-results/panels-in-chromium.json": countPlaywright,
};

let passed = 0;
let failed = Number(process.argv[2] ?? 0);
for (const [path, count] of Object.entries(COUNTERS)) {
  if (!existsSync(path)) console.log(`${path} is missing: those tests did not run.`);
  const [good, all] = existsSync(path) ? count(JSON.parse(readFileSync(path, "utf8"))) : [0, 1];
  passed += good;
  failed += all - good;
}
console.log(`${passed} passed, ${failed} failed`);
process.exitCode = failed > 0 ? 1 : 0;
