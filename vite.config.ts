import tailwindcss from "@tailwindcss/vite";
import react from "@vitejs/plugin-react";
import { defineConfig } from "vitest/config";

export default defineConfig({
  base: "./",
  plugins: [react(), tailwindcss()],
  worker: { format: "es" },
  build: { outDir: "dist/web", target: "es2023" },
  test: {
    include: ["src/**/*.test.ts", "scripts/*.test.ts", "e2e/cli/*.test.ts"],
    setupFiles: ["test-support/seed.ts"],
    testTimeout: 60_000,
    reporters: ["dot", ["json", { outputFile: "test-results/vitest.json" }]],
  },
});
