import { once } from "node:events";
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { extname, join } from "node:path";
import { writeServiceWorker } from "../../scripts/plugins/service-worker.js";

const PATH = "/tools/wgm/";
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml" };

/** A plain host with a copy of the built page under a sub-path. Like many, it redirects index.html to its folder. */
export async function staticHost() {
  const folder = mkdtempSync(join(tmpdir(), "wgm-host-"));
  cpSync("dist/web", folder, { recursive: true });
  const server = createServer(async (request, response) => {
    const { pathname } = new URL(request.url, "http://127.0.0.1");
    if (pathname === `${PATH}index.html`) return response.writeHead(308, { Location: PATH }).end();
    const file = pathname.slice(PATH.length) || "index.html";
    const content = pathname.startsWith(PATH) && (await readFile(join(folder, file)).catch(() => undefined));
    const headers = { "Content-Type": TYPES[extname(file)] ?? "application/octet-stream", "Cache-Control": "no-store" };
    response.writeHead(content ? 200 : 404, headers).end(content || "");
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    url: `http://127.0.0.1:${server.address().port}${PATH}`,
    /** Replaces the page with a version in which every asset's name starts with `version`. The old names are gone. */
    async publish(version) {
      const assets = readdirSync("dist/web/assets");
      const names = new RegExp(assets.map((name) => name.replaceAll(".", "\\.")).join("|"), "g");
      const renamed = (text) => text.replace(names, `${version}-$&`);
      for (const name of readdirSync(join(folder, "assets"))) rmSync(join(folder, "assets", name));
      for (const file of ["index.html", ...assets.map((name) => `assets/${name}`)])
        writeFileSync(join(folder, renamed(file)), renamed(readFileSync(join("dist/web", file), "utf8")));
      await writeServiceWorker(folder);
    },
    lose: (file) => rmSync(join(folder, file)),
    stop() {
      server.close().closeAllConnections();
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
