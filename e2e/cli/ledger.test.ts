import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, expect, test } from "vitest";
import { ON_A_FREE_PORT } from "../../test-support/ledger-process.ts";
import { wgm } from "../support/wgm.ts";

const folder = mkdtempSync(join(tmpdir(), "wgm-"));
afterAll(() => rmSync(folder, { recursive: true }));

function save(name, text) {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

test("refuses a TLS key that is not the certificate's", async () => {
  const files = ["--tls-cert", "fixtures/tls/loopback.pem", "--tls-key", "fixtures/tls/server.key"];
  expect(await wgm([...ON_A_FREE_PORT, ...files])).toMatchObject({
    status: 2,
    stdout: "",
    stderr: expect.stringContaining("is not that of the first certificate"),
  });
});

test("loads the ledger's libraries only to serve it, and only those of its database", async () => {
  const hooks = save(
    "hooks.mjs",
    `import { writeSync } from "node:fs";
    export const resolve = (name, context, next) => (writeSync(2, "<" + name + ">"), next(name, context));`,
  );
  const spy = save("spy.mjs", `import { register } from "node:module"; register("${pathToFileURL(hooks)}");`);
  save("units.csv", "serial\nSN1");
  const profile = save("profile.yaml", "version: 1\nname: Sensor\nroster: units.csv\nkeys: [{ key: 0x8000, text: a }]");
  async function loadedBy(args, status) {
    const result = await wgm(args, { env: { NODE_OPTIONS: `--import=${pathToFileURL(spy)}` } });
    expect(result.status, result.stderr).toBe(status);
    const libraries = ["hono", "pg", "@electric-sql/pglite", "fs-native-extensions"];
    return libraries.filter((name) => result.stderr.includes(`<${name}>`));
  }
  expect(await loadedBy(["provision", profile, "--check"], 0)).toEqual([]);
  expect(await loadedBy([...ON_A_FREE_PORT, "--database", `postgres:///none?host=${folder}`], 1)).toEqual([
    "hono",
    "pg",
  ]);
  // The folder holds other files, and so is refused.
  expect(await loadedBy([...ON_A_FREE_PORT, "--data", folder], 2)).toEqual([
    "hono",
    "@electric-sql/pglite",
    "fs-native-extensions",
  ]);
});
