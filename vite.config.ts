import { readdirSync, readFileSync } from "node:fs";
import tailwindcss from "@tailwindcss/vite";
import react from "@vitejs/plugin-react";
import { defineConfig } from "vitest/config";
import { licenceNotices } from "./scripts/plugins/licence-notices.js";
import { manual } from "./scripts/plugins/manual.js";
import { policyTag, zodWithoutEval } from "./scripts/plugins/policy.js";
import { serviceWorker } from "./scripts/plugins/service-worker.js";
import { SlowFirst } from "./test-support/slow-first.ts";

const notices = licenceNotices();
const inEveryBundle = () => [zodWithoutEval(), notices.collect()];

const TEST_FOLDERS = ["src", "scripts", "e2e/cli"];
const TESTS = TEST_FOLDERS.map((folder) => `${folder}/**/*.test.ts`);
/** The test files that replace a module or a global. Each needs a process of its own. */
const isolated = TEST_FOLDERS.flatMap((folder) =>
  readdirSync(folder, { recursive: true, encoding: "utf8" }).map((name) => `${folder}/${name.replaceAll("\\", "/")}`),
)
  .filter((path) => path.endsWith(".test.ts"))
  .filter((path) => /\bvi\.(mock|doMock|resetModules|stubGlobal)\(/.test(readFileSync(path, "utf8")));

export default defineConfig({
  base: "./",
  plugins: [react(), tailwindcss(), policyTag(), inEveryBundle(), notices.write(), manual(), serviceWorker()],
  worker: { format: "es", plugins: inEveryBundle },
  // The content security policy allows no data: URL, so nothing is inlined.
  build: { outDir: "dist/web", target: "es2023", assetsInlineLimit: 0 },
  test: {
    projects: [
      // Loading the product again for each file would take as long as the unit tests themselves.
      { extends: true, test: { name: "shared", include: TESTS, exclude: isolated, isolate: false } },
      { extends: true, test: { name: "isolated", include: isolated } },
    ],
    setupFiles: ["test-support/seed.ts"],
    // Its source map is missing, which Vite would report as an error.
    server: { deps: { external: ["zpl-renderer-js"] } },
    sequence: { sequencer: SlowFirst },
    testTimeout: 60_000,
    // Many tests wait for another process, so there are more workers than a small machine has cores.
    maxWorkers: 3,
    reporters: ["dot", ["json", { outputFile: "test-results/vitest.json" }]],
  },
});
