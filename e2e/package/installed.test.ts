import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { createInterface } from "node:readline";
import { build } from "vite";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import manifest from "../../package.json";
import { importsOf } from "../../scripts/import-rules.js";
import { listening, ON_A_FREE_PORT } from "../../test-support/ledger-process.ts";
import { installFromGit, installPacked, run } from "./install.ts";

const root = mkdtempSync(join(tmpdir(), "wgm-installed-"));
const packed = join(root, "packed");
const fromGit = join(root, "git");
const exampleIn = (page, index = 0) => [...readFileSync(page, "utf8").matchAll(/^```js\n(.*?)^```/gms)][index][1];

function save(folder, name, text) {
  writeFileSync(join(folder, name), text);
  return name;
}

beforeAll(() => Promise.all([installPacked(packed), installFromGit(fromGit)]));
afterAll(() => rmSync(root, { recursive: true, force: true }));

describe.each([
  ["npm pack", packed],
  ["a git URL", fromGit],
])("installed from %s", (_, folder) => {
  const wgm = join(folder, "node_modules/.bin/wgm");

  test("wgm joins the simulator's network", async () => {
    const printed = await run(folder, wgm, ..."wifi join Workshop --password gecko-demo --port sim".split(" "));
    expect(printed).toMatch(/^Joined Workshop with address \d/);
  });

  test("wgm serve gives every file of the console, on loopback", async () => {
    const server = spawn(wgm, ["serve", "--port", "0", "--json"], { cwd: folder });
    onTestFinished(() => void server.kill());
    const { url } = JSON.parse((await once(createInterface({ input: server.stdout }), "line"))[0]);
    expect(new URL(url).hostname).toBe("127.0.0.1");
    const read = async (file) => (await fetch(url + file)).text();
    expect(await read("")).toContain("<title>WGM Console</title>");
    const { files } = JSON.parse(/\{.*\}/.exec(await read("service-worker.js"))[0]);
    expect(files).toContainEqual(expect.stringMatching(/^assets\/worker-/));
    for (const file of files) expect((await fetch(url + file, { method: "HEAD" })).status, file).toBe(200);
    // One is in the page, one only in its worker, and one only in its style sheet.
    for (const name of ["react-dom", "asn1js", "tailwindcss"])
      expect(await read("third-party-licences.txt")).toContain(`\n${name} `);
  });

  test("the README's example runs", async () => {
    const printed = await run(folder, "node", save(folder, "readme.js", exampleIn("README.md")));
    expect(printed).toMatch(/^00:0b:57:1a:2b:3c has the address [\d.]+\n$/);
  });

  test("none of the page's libraries comes with it", () => {
    const installed = Object.keys(manifest.devDependencies).filter((name) =>
      existsSync(join(folder, "node_modules", name)),
    );
    // serialport, mqtt-packet and pg bring these.
    expect(installed).toEqual([
      "@serialport/parser-packet-length",
      "@types/node",
      "events",
      "pg-connection-string",
      "pg-protocol",
    ]);
  });
});

test("wgm ledger makes its folder with no options, and serves its calls and the console", async () => {
  const wgm = join(packed, "node_modules/.bin/wgm");
  const { url, adminToken, stop } = await listening(spawn(wgm, ON_A_FREE_PORT, { cwd: packed }));
  onTestFinished(() => stop());
  const printed = await run(packed, wgm, "ledger", "token", "list", "--ledger", url, "--token", adminToken, "--json");
  expect(JSON.parse(printed)).toMatchObject({ name: "admin", role: "admin" });
  expect(await (await fetch(url)).text()).toContain("<title>WGM Console</title>");
  expect(existsSync(join(packed, "wgm-ledger/pglite"))).toBe(true);
});

test("its dependencies are exactly what the command and the library import", () => {
  const dist = join(packed, "node_modules/wgm-console/dist");
  const imported = readdirSync(dist, { recursive: true })
    .filter((file) => /^(cli|lib).*\.js$/.test(file))
    .flatMap((file) => importsOf(file, readFileSync(join(dist, file), "utf8")))
    // The library takes "buffer" from npm, so that it also runs in a browser.
    .filter(({ name, file }) => !file && (!isBuiltin(name) || name === "buffer"))
    .map(({ name }) => /^(@[^/]+\/)?[^/]+/.exec(name)[0]);
  expect([...new Set(imported)].sort()).toEqual(
    Object.keys({ ...manifest.dependencies, ...manifest.optionalDependencies }).sort(),
  );
});

test("the example of the library's page runs", async () => {
  const printed = await run(packed, "node", save(packed, "page.js", exampleIn("docs/library.md")));
  expect(printed).toMatch(/Workshop: -\d+ dBm.*config_get_mac gave 0\nCould not join "Workshop"/s);
});

test("the example of the jobs runs", async () => {
  const printed = await run(packed, "node", save(packed, "jobs.js", exampleIn("docs/library.md", 1)));
  expect(printed).toMatch(/^\d+\n\/www\/index.html\nlink ok\n/);
});

test("serialport is loaded only by those who import the serial transport", async () => {
  const probe = `import { createRequire } from "node:module";
    for (const entry of ["", "/tcp", "/web-serial", "/serial"]) {
      await import("wgm-console" + entry);
      console.log(Object.keys(createRequire(import.meta.url).cache).some((file) => file.includes("serialport")));
    }`;
  expect(await run(packed, "node", save(packed, "probe.js", probe))).toBe("false\nfalse\nfalse\ntrue\n");
});

const IN_A_BROWSER = `import { Link } from "wgm-console";
  import { WebSerialTransport } from "wgm-console/web-serial";
  new Link(new WebSerialTransport(await navigator.serial.requestPort(), navigator.serial, navigator.locks));`;

const IN_NODE = `import { Device, Link } from "wgm-console";
  import { NodeSerialTransport } from "wgm-console/serial";
  import { TcpTransport } from "wgm-console/tcp";
  new Link(new TcpTransport("127.0.0.1", 4110));
  const device = new Device(new Link(new NodeSerialTransport("/dev/ttyUSB0")));
  // @ts-expect-error There is no such command.
  device.call("system_goodbye", {});
  // @ts-expect-error The field is a number.
  device.call("config_get_mac", { hw_interface: "0" });`;

test.each([
  ["Node", IN_NODE, { module: "nodenext", lib: ["es2023"], types: ["node"] }],
  ["a browser", IN_A_BROWSER, { module: "preserve", lib: ["es2023", "dom"], types: [] }],
])("a strict tsc accepts the declarations and the examples, for %s", async (_, own, options) => {
  const texts = [own, exampleIn("README.md"), exampleIn("docs/library.md"), exampleIn("docs/library.md", 1)];
  const files = texts.map((text, index) => save(packed, `typed-${index}.ts`, text));
  const strict = { strict: true, skipLibCheck: false, noEmit: true, target: "es2023" };
  const compilerOptions = { ...strict, ...options, typeRoots: [resolve("node_modules/@types")] };
  save(packed, "tsconfig.json", JSON.stringify({ compilerOptions, files }));
  expect(await run(packed, resolve("node_modules/.bin/tsc"))).toBe("");
});

test("a browser bundle of the library holds nothing of Node's", async () => {
  const entry = join(packed, save(packed, "browser.js", `export * from "wgm-console";\n${IN_A_BROWSER}`));
  const [{ output }] = await build({
    root: packed,
    configFile: false,
    logLevel: "warn",
    build: { write: false, lib: { entry, formats: ["es"] }, rolldownOptions: { external: [/^node:/, "serialport"] } },
  });
  expect(output.flatMap((chunk) => chunk.moduleIds)).toContainEqual(expect.stringContaining("simulator/simulator.js"));
  const imports = output.flatMap((chunk) => importsOf(chunk.fileName, chunk.code));
  expect(imports.filter(({ file }) => !file)).toEqual([]);
});
