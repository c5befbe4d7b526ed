import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { createInterface } from "node:readline";
import { button, card, connectSimulator, expect, test } from "../support/console.ts";
import { spawnWgm } from "../support/wgm.ts";

const MOSQUITTO = "/usr/sbin/mosquitto";
const STATION = resolve("examples/product/station");

test("runs a scenario on the editor's script, marks what never ran, and stops where it fails", async ({ page }) => {
  await connectSimulator(page, "Script");
  const scenario = card(page, "Scenario");
  await page.getByLabel("Script folder").setInputFiles("examples/product");
  await page.getByLabel("Scenario folder").setInputFiles("examples/product");
  await page.getByLabel("Scenario to run").selectOption("scenarios/readings.yaml");
  await button(scenario, "Test").click();
  await expect(scenario).toContainText("Passed: Publishes what the thermometer reads", { timeout: 60_000 });
  await expect(page.locator(".cm-never-ran").first()).toContainText("call start_setup()");
  await button(scenario, "Next that never ran").click();
  await expect(page.getByRole("textbox", { name: "The text of main.bgs" })).toBeHidden();

  await page.getByRole("textbox", { name: /^The text of/ }).press("Space");
  await expect(scenario).not.toContainText("Passed");
  await expect(page.locator(".cm-never-ran")).toHaveCount(0);

  await page.getByLabel("Script files").setInputFiles("fixtures/scripts/overrun.bgs");
  await button(page.getByRole("dialog"), "Replace").click();
  const text = "scenario: 1\nname: Lasts a minute\nscript: overrun.bgs\nsteps: [wait: 1min]";
  await page
    .getByLabel("Scenario files")
    .setInputFiles({ name: "minute.yaml", mimeType: "text/plain", buffer: Buffer.from(text) });
  await button(scenario, "Test").click();
  await expect(scenario).toContainText("overrun.bgs:6:5: Buffer overrun");
  await expect(page.locator(".cm-paused")).toContainText("b(i:1) = 1");
  await expect(page.getByRole("row", { name: /^i / })).toContainText("4");
});

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

async function lineOf(stream, pattern) {
  for await (const line of createInterface({ input: stream })) if (pattern.test(line)) return line;
  throw new Error(`No line fits ${pattern}.`);
}

test("the example product is set up in a browser, and publishes to Mosquitto over mutual TLS", async ({ browser }) => {
  test.skip(!existsSync(MOSQUITTO), "It needs Mosquitto.");
  test.setTimeout(120_000);
  const folder = mkdtempSync(join(tmpdir(), "wgm-product-"));
  const at = (name) => join(folder, name);
  const children = [];
  const started = (child) => children[children.push(child) - 1];
  try {
    const [tlsPort, plainPort] = [await freePort(), await freePort()];
    const request = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout broker.key -out broker.pem -subj /CN=broker.example.net -addext basicConstraints=CA:false`;
    execFileSync(
      "openssl",
      [...request.split(" "), "-CA", join(STATION, "ca.pem"), "-CAkey", join(STATION, "ca.key")],
      { cwd: folder, stdio: "pipe" },
    );
    writeFileSync(at("ca.pem"), readFileSync(join(STATION, "ca.pem")));
    // Started by root, Mosquitto becomes another user.
    chmodSync(folder, 0o755);
    chmodSync(at("broker.key"), 0o644);
    const settings = [
      "per_listener_settings true",
      `listener ${tlsPort} 127.0.0.1`,
      `cafile ${at("ca.pem")}\ncertfile ${at("broker.pem")}\nkeyfile ${at("broker.key")}`,
      "require_certificate true\nuse_identity_as_username true",
      `listener ${plainPort} 127.0.0.1\nallow_anonymous true`,
    ];
    writeFileSync(at("mosquitto.conf"), `${settings.join("\n")}\n`);
    const broker = started(spawn(MOSQUITTO, ["-c", at("mosquitto.conf")]));
    let log = "";
    broker.stderr.on("data", (text) => (log += text));
    await expect.poll(() => log).toContain(" running");
    const nextReading = () => {
      const reader = started(
        spawn("mosquitto_sub", ["-h", "127.0.0.1", "-p", `${plainPort}`, "-t", "sensors/#", "-v", "-C", "1"]),
      );
      return lineOf(reader.stdout, /./);
    };

    const world = {
      module: { profile: join(STATION, "profile.yaml"), serial: "SN0002", keys: [{ key: 0x8002, uint32: tlsPort }] },
      world: {
        networks: [{ ssid: "Plant floor", password: "p@ss word&7" }],
        hosts: [{ name: "broker.example.net", address: "127.0.0.1" }],
      },
    };
    writeFileSync(at("world.yaml"), JSON.stringify(world));
    const options =
      "simulate --script examples/product/main.bgs --speed 8 --listen 127.0.0.1:0 --http 127.0.0.1:0 --json".split(" ");
    const simulate = () => started(spawnWgm([...options, "--world", at("world.yaml"), "--state", at("unit.json")]));
    const unit = simulate();
    const { http } = JSON.parse(await lineOf(unit.stdout, /./));

    const reading = nextReading();
    const page = await browser.newPage();
    await expect(async () => expect((await page.goto(http)).status()).toBe(200)).toPass();
    await page.getByLabel("Network").fill("Plant floor");
    await page.getByLabel("Password").fill("p@ss word&7");
    await button(page, "Save").click();
    await expect(page.locator("body")).toContainText("Saved.");
    await page.close();
    expect(await reading).toBe('sensors/SN0002 {"celsius":23.5}');
    // The name is the one in the certificate that the station made.
    expect(log).toContain("u'SN0002'");

    unit.kill("SIGKILL");
    await once(unit, "close");
    const afterRestart = nextReading();
    simulate();
    expect(await afterRestart).toBe('sensors/SN0002 {"celsius":23.5}');
  } finally {
    for (const child of children) child.kill();
    rmSync(folder, { recursive: true });
  }
});
