import { createHash } from "node:crypto";
import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { transformWithOxc } from "vite";

const SOURCE = "src/ui/offline/service-worker.ts";
const OUTPUT = "service-worker.js";

/** Writes the service worker that keeps all that is in the folder. Dotfiles are left out, since no host serves them. */
export async function writeServiceWorker(folder) {
  const files = readdirSync(folder, { recursive: true })
    .map((file) => file.replaceAll("\\", "/"))
    .filter((file) => file !== OUTPUT && !/(^|\/)\./.test(file) && statSync(join(folder, file)).isFile())
    .sort();
  const hash = createHash("sha256");
  for (const file of files) hash.update(file).update(readFileSync(join(folder, file)));
  const build = { version: hash.digest("hex").slice(0, 16), files };
  const { code } = await transformWithOxc(readFileSync(SOURCE, "utf8"), SOURCE);
  writeFileSync(join(folder, OUTPUT), `const BUILD = ${JSON.stringify(build)};\n${code}`);
}

export function serviceWorker() {
  return { name: "service-worker", apply: "build", writeBundle: ({ dir }) => writeServiceWorker(dir) };
}
