import { defineConfig } from "@playwright/test";

// Node would read these at every start, which takes longer than the start itself.
delete process.env.NODE_EXTRA_CA_CERTS;

// Playwright only runs the benchmarks, one at a time. They print ratios, and assert nothing about time.
export default defineConfig({
  testMatch: "*.bench.ts",
  outputDir: "../test-results/bench",
  reporter: "list",
  workers: 1,
  // The bare loops that the page is measured against run in workers that its policy forbids.
  use: { bypassCSP: true, serviceWorkers: "block" },
  timeout: 600_000,
  expect: { timeout: 120_000 },
});
