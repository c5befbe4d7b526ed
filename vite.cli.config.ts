import { chmodSync } from "node:fs";
import { defineConfig } from "vite";

export default defineConfig({
  publicDir: false,
  plugins: [{ name: "executable", closeBundle: () => chmodSync("dist/cli/wgm.js", 0o755) }],
  build: {
    ssr: "src/cli/wgm.ts",
    target: "node20",
    outDir: "dist/cli",
    // One folder for all chunks: `serve` finds the page from its own file's place.
    rolldownOptions: { output: { chunkFileNames: "[name]-[hash].js" } },
  },
});
