import { readdirSync, readFileSync } from "node:fs";
import { defineConfig } from "vitest/config";
import { plainExports } from "./test-support/plain-exports.ts";
import { SlowFirst } from "./test-support/slow-first.ts";

const TEST_FOLDERS = ["src", "scripts", "test-support", "e2e/cli"];
const TESTS = TEST_FOLDERS.map((folder) => `${folder}/**/*.test.ts`);
/** The test files that replace a module. Each needs a process of its own. */
const isolated = TEST_FOLDERS.flatMap((folder) =>
  readdirSync(folder, { recursive: true, encoding: "utf8" }).map((name) => `${folder}/${name.replaceAll("\\", "/")}`),
)
  .filter((path) => path.endsWith(".test.ts"))
  .filter((path) => /\bvi\.(mock|doMock|resetModules)\(/.test(readFileSync(path, "utf8")));

/** Nearly all that a test allocates is soon garbage, which costs less to collect in a larger space. */
const HEAP = ["--min-semi-space-size=16", "--max-semi-space-size=16"];
/** V8 optimizes later and less, since much code is hot for only one test. Other releases of Node lack some of these flags. */
const NODE_20 = [
  "--interrupt-budget=200000",
  "--wasm-tiering-budget=20000000",
  "--max-inlined-bytecode-size-cumulative=400",
  "--no-turbo-loop-peeling",
  "--no-turbo-splitting",
  "--no-flush-bytecode",
  "--initial-old-space-size=400",
  "--single-threaded-gc",
];

const project = (test) => ({
  plugins: [plainExports],
  test: {
    setupFiles: ["test-support/seed.ts", "test-support/each-file.ts"],
    // Its source map is missing, which Vite would report as an error.
    server: { deps: { external: ["zpl-renderer-js"] } },
    execArgv: [...HEAP, ...(process.version.startsWith("v20.") ? NODE_20 : [])],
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
    // Many tests wait for another process, so there are more workers than a small machine has cores.
    maxWorkers: 3,
    reporters: ["dot", ["json", { outputFile: "test-results/vitest.json" }]],
  },
});
