import { defineConfig } from "@playwright/test";

export default defineConfig({
  testMatch: "take.ts",
  outputDir: "../../test-results/screenshots",
  reporter: "list",
  timeout: 120_000,
  expect: { timeout: 30_000 },
  use: { viewport: { width: 1280, height: 880 }, serviceWorkers: "block" },
});
