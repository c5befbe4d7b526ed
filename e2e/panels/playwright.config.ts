import { defineConfig } from "@playwright/test";
import page from "../../playwright.config.ts";

export default defineConfig(page, {
  workers: 4,
  testDir: ".",
  outputDir: "../../test-results/panels",
  reporter: [["list"], ["json", { outputFile: "../../test-results/panels-in-chromium.json" }]],
});
