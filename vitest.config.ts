import { readdirSync, readFileSync } from "node:fs";
import { defineConfig } from "vitest/config";
import { plainExports } from "./test-support/plain-exports.ts";
import { SlowFirst } from "./test-support/slow-first.ts";
import { V8_FLAGS } from "./test-support/v8-flags.ts";

const TEST_FOLDERS = ["src", "scripts", "test-support", "e2e/cli"];
const TESTS = TEST_FOLDERS.map((folder) => `${folder}/**/*.test.ts`);
/** The test files that replace a module. Each needs a process of its own. */
const isolated = TEST_FOLDERS.flatMap((folder) =>
  readdirSync(folder, { recursive: true, encoding: "utf8" }).map((name) => `${folder}/${name.replaceAll("\\", "/")}`),
)
  .filter((path) => path.endsWith(".test.ts"))
  .filter((path) => /\bvi\.(mock|doMock|resetModules)\(/.test(readFileSync(path, "utf8")));

const project = (test) => ({
  plugins: [plainExports],
  test: {
    setupFiles: ["test-support/seed.ts", "test-support/each-file.ts"],
    // Its source map is missing, which Vite would report as an error.
    server: { deps: { external: ["zpl-renderer-js"] } },
    execArgv: V8_FLAGS,
    // Node reads extra certificates at every start, which is slow, and no test needs the machine's own.
    env: { NODE_EXTRA_CA_CERTS: "" },
    testTimeout: 60_000,
    ...test,
  },
});

export default defineConfig({
  test: {
    projects: [
      // Loading the product again for each file would take as long as the unit tests themselves.
      project({ name: "shared", include: TESTS, exclude: isolated, isolate: false }),
      project({ name: "isolated", include: isolated }),
    ],
    sequence: { sequencer: SlowFirst },
    // Each worker loads and optimizes the product anew, so a third would cost more than it saves.
    maxWorkers: 2,
    reporters: ["dot", ["json", { outputFile: "test-results/vitest.json" }]],
  },
});
