import { resolve } from "node:path";
import { defineConfig } from "vitest/config";
import { plainExports } from "../../test-support/plain-exports.ts";
import { V8_FLAGS } from "../../test-support/v8-flags.ts";

export default defineConfig({
  plugins: [plainExports],
  oxc: { jsx: { development: false } },
  resolve: {
    alias: [
      { find: "./in-chromium.ts", replacement: resolve("e2e/support/in-process/fixtures.ts") },
      { find: "./served-ledger.ts", replacement: resolve("e2e/support/in-process/ledger.ts") },
      {
        find: /^(comlink|uplot|\.\/sound\.ts|\.\/shell\/translation\.ts)$/,
        replacement: resolve("e2e/support/in-process/stand-ins.ts"),
      },
    ],
  },
  test: {
    include: ["e2e/panels/*.spec.ts"],
    // React's checks for developers would double the time.
    env: { NODE_ENV: "production" },
    execArgv: V8_FLAGS,
    // Loading the product takes as long as twenty tests, so one process runs them all.
    isolate: false,
    maxWorkers: 1,
    testTimeout: 120_000,
    reporters: ["default", ["json", { outputFile: "test-results/panels.json" }]],
  },
});
