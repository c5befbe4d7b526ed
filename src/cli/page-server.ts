import { existsSync } from "node:fs";
import { readFile, realpath } from "node:fs/promises";
import type { RequestListener, ServerResponse } from "node:http";
import { extname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { Failure } from "../protocol/failure.ts";
import { CONTENT_POLICY } from "./content-policy.ts";

/** The build puts the page beside the command's own folder. */
const PAGE_FOLDER = "../web/";

const TYPES: Record<string, string> = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".txt": "text/plain; charset=utf-8",
  ".json": "application/json",
  ".webmanifest": "application/manifest+json",
  ".svg": "image/svg+xml",
  ".png": "image/png",
};

const HEADERS = {
  // A meta tag cannot forbid framing, and does not reach into workers.
  "Content-Security-Policy": `${CONTENT_POLICY}; frame-ancestors 'none'`,
  "Cross-Origin-Opener-Policy": "same-origin",
  "Cross-Origin-Resource-Policy": "same-origin",
  "X-Content-Type-Options": "nosniff",
  "Referrer-Policy": "no-referrer",
  "Cache-Control": "no-cache",
};

/** The build names each of these files after its content, so a browser may keep it, and the code that it compiled from it. */
const ASSETS = "/assets/";
const KEPT = { "Cache-Control": "max-age=31536000, immutable" };

/** Rejects unless the URL names a file that really lies in the folder, is not hidden, and is reached by no link. */
async function readServed(folder: string, url: string): Promise<{ path: string; content: Buffer }> {
  const wanted = decodeURIComponent(url.replace(/\?.*/s, ""));
  const names = wanted === "/" ? ["index.html"] : wanted.split("/").slice(1);
  if (names.some((name) => /^$|^\.|[\\:]/.test(name))) throw new Error("not a plain path");
  const path = join(await realpath(folder), ...names);
  if ((await realpath(path)) !== path) throw new Error("a link");
  return { path, content: await readFile(path) };
}

function answer(
  response: ServerResponse,
  status: number,
  extension: string,
  content: Buffer | string,
  headers = {},
): void {
  const type = TYPES[extension] ?? "application/octet-stream";
  response.writeHead(status, {
    ...HEADERS,
    ...headers,
    "Content-Type": type,
    "Content-Length": Buffer.byteLength(content),
  });
  response.end(content);
}

/** Answers every request, with a file of the built page or a refusal. It reads anew each time, so a rebuild needs no restart. */
export function pageHandler(folder: string = fileURLToPath(new URL(PAGE_FOLDER, import.meta.url))): RequestListener {
  if (!existsSync(folder)) throw new Failure("failed", "The page has not been built.", 'Run "npm run build".');
  return (request, response) => {
    if (request.method !== "GET" && request.method !== "HEAD") {
      answer(response.setHeader("Allow", "GET, HEAD"), 405, ".txt", "Only GET and HEAD are served.\n");
      return;
    }
    readServed(folder, request.url ?? "/").then(
      ({ path, content }) => answer(response, 200, extname(path), content, request.url?.startsWith(ASSETS) ? KEPT : {}),
      () => answer(response, 404, ".txt", "There is no such file.\n"),
    );
  };
}
