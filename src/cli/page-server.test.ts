import { once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { createServer, request } from "node:http";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { text } from "node:stream/consumers";
import { afterAll, expect, test } from "vitest";
import { CONTENT_POLICY } from "./content-policy.ts";
import { pageHandler } from "./page-server.ts";

const root = mkdtempSync(join(tmpdir(), "wgm-page-"));
for (const file of ["web/index.html", "web/assets/a b.js", "web/.env", "web/.git/config", "web-old/a", "outside.txt"]) {
  mkdirSync(dirname(join(root, file)), { recursive: true });
  writeFileSync(join(root, file), file);
}
// On Windows a link to a file needs a privilege. A junction to a folder does not, and elsewhere it is a plain link.
const fileLinks = process.platform === "win32" ? {} : { "/link.txt": "outside.txt", "/env.txt": "web/.env" };
for (const [link, file] of Object.entries(fileLinks)) symlinkSync(join(root, file), join(root, "web", link));
symlinkSync(root, join(root, "web/up"), "junction");
// The folder itself is reached by a link, as it is after `npm link`.
symlinkSync(join(root, "web"), join(root, "linked"), "junction");
const server = createServer(pageHandler(join(root, "linked")));
await once(server.listen(0, "127.0.0.1"), "listening");

afterAll(() => {
  server.close();
  rmSync(root, { recursive: true });
});

/** `fetch` would tidy the path before it sent it. */
async function ask(path, options) {
  const sent = request({ host: "127.0.0.1", port: server.address().port, path, agent: false, ...options });
  const [response] = await once(sent.end(), "response");
  return { status: response.statusCode, headers: response.headers, body: await text(response) };
}

test("serves each file with its type and the policy", async () => {
  expect(await ask("/?from=bookmark")).toMatchObject({ status: 200, body: "web/index.html" });
  const { headers, body } = await ask("/assets/a%20b.js");
  expect([body, headers["content-type"]]).toEqual(["web/assets/a b.js", "text/javascript; charset=utf-8"]);
  expect(headers["content-security-policy"]).toBe(`${CONTENT_POLICY}; frame-ancestors 'none'`);
  expect(await ask("/", { method: "HEAD" })).toMatchObject({ body: "", headers: { "content-length": "14" } });
});

test("lets a browser keep only the files that are named after their content", async () => {
  const cacheControl = async (path) => (await ask(path)).headers["cache-control"];
  expect(await cacheControl("/assets/a%20b.js")).toContain("immutable");
  for (const path of ["/", "/index.html?/assets/", "/assets/missing.js"])
    expect(await cacheControl(path)).toBe("no-cache");
});

test("gives the whole file for a range that makes no sense", async () => {
  expect(await ask("/", { headers: { range: "bytes=5-1" } })).toMatchObject({ status: 200, body: "web/index.html" });
});

test.each([
  "/../outside.txt",
  "/%2e%2e/outside.txt",
  "/..%2foutside.txt",
  "/%252e%252e/outside.txt",
  "/assets/..%5c..%5coutside.txt",
  "/assets/../../web-old/a",
  "//outside.txt",
  ...Object.keys(fileLinks),
  "/up/outside.txt",
  "/.env",
  "/%2eenv",
  "/.git/config",
  "/assets",
  "/assets/",
  "/index.html%00.js",
  "/%E0%A4%A",
  "*",
])("does not serve %s", async (path) => {
  expect(await ask(path)).toMatchObject({ status: 404, body: "There is no such file.\n" });
});

test.each(["POST", "PUT", "DELETE", "PATCH", "OPTIONS", "TRACE"])("refuses %s", async (method) => {
  expect(await ask("/index.html", { method })).toMatchObject({ status: 405, headers: { allow: "GET, HEAD" } });
});

test("says what to do when the page has not been built", () => {
  expect(() => pageHandler(join(root, "missing"))).toThrow("The page has not been built.");
});
