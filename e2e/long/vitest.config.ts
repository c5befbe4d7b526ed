import { defineConfig } from "vitest/config";
import { SlowFirst } from "../../test-support/slow-first.ts";

export default defineConfig({
  test: {
    include: ["e2e/long/*.test.ts"],
    setupFiles: ["test-support/seed.ts"],
    sequence: { sequencer: SlowFirst },
    testTimeout: 180_000,
    hookTimeout: 180_000,
    maxWorkers: 3,
    reporters: ["dot", ["json", { outputFile: "test-results/long.json" }]],
  },
});
