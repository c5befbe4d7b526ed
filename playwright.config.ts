import { defineConfig } from "@playwright/test";

export default defineConfig({
  testDir: "e2e/page",
  outputDir: "test-results/page",
  reporter: [["list"], ["json", { outputFile: "test-results/playwright.json" }]],
  forbidOnly: Boolean(process.env.CI),
  fullyParallel: true,
  // The tests wait for simulated modules, so there are more workers than a small machine has cores.
  workers: 3,
  timeout: 90_000,
  expect: { timeout: 15_000 },
  use: {
    viewport: { width: 1280, height: 860 },
    actionTimeout: 15_000,
    serviceWorkers: "block",
    isFrugal: true,
  },
});
