import tailwindcss from "@tailwindcss/vite";
import react from "@vitejs/plugin-react";
import { defineConfig } from "vite";
import { licenceNotices } from "./scripts/plugins/licence-notices.js";
import { manual } from "./scripts/plugins/manual.js";
import { policyTag, zodWithoutEval } from "./scripts/plugins/policy.js";
import { serviceWorker } from "./scripts/plugins/service-worker.js";

const notices = licenceNotices();
const inEveryBundle = () => [zodWithoutEval(), notices.collect()];

export default defineConfig({
  base: "./",
  plugins: [react(), tailwindcss(), policyTag(), inEveryBundle(), notices.write(), manual(), serviceWorker()],
  worker: { format: "es", plugins: inEveryBundle },
  // The content security policy allows no data: URL, so nothing is inlined.
  build: { outDir: "dist/web", target: "es2023", assetsInlineLimit: 0 },
});
