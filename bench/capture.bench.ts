import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { button, card, expect, openCapture, openPanel, test } from "../e2e/support/console.ts";
import { bestMs } from "./best-time.ts";
import { withLongestTask } from "./catalogue/longest-task.ts";
import { CAPTURE_WRITERS, TRAFFIC_KINDS, trafficOfKind } from "./traffic-kinds.ts";

let folder;
test.beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), "wgm-"));
});
test.afterEach(() => rmSync(folder, { recursive: true }));

function writeCapture(kind, count, form = "pcapng") {
  const path = join(folder, `${count}.${form}`);
  writeFileSync(path, CAPTURE_WRITERS[form](trafficOfKind(kind, count)));
  return path;
}

/** The milliseconds that a program takes, with its output thrown away. */
function timeOf(program, args, statuses = [0]) {
  const start = performance.now();
  const { status } = spawnSync(program, args, { stdio: "ignore" });
  expect(statuses, args.join(" ")).toContain(status);
  return performance.now() - start;
}

const wgm = (args, statuses) => timeOf(process.execPath, ["dist/cli/wgm.js", ...args], statuses);
const tshark = (...args) => timeOf("tshark", args);

function printRatio(work, ours, theirs, goal = "") {
  console.log(`${work}: ${(ours / theirs).toFixed(2)} (${Math.round(ours)} and ${Math.round(theirs)} ms)${goal}`);
}

test("wgm decode of 300,000 frames against tshark", async () => {
  test.skip(spawnSync("tshark", ["--version"]).status !== 0, "tshark is not installed");
  const dissector = join(folder, "wgm.lua");
  wgm(["dissector", dissector]);
  for (const kind of ["mix", "MQTT", "readings"]) {
    const path = writeCapture(kind, 300_000);
    const text = await bestMs(() => wgm(["decode", path]));
    const plain = await bestMs(() => tshark("-r", path));
    printRatio(`${kind}, against tshark -r, which names no message`, text, plain, ", goal 0.4");
    if (kind !== "mix") continue;
    printRatio(`${kind}, against tshark with the dissector`, text, tshark("-X", `lua_script:${dissector}`, "-r", path));
    printRatio(`${kind}, --json against tshark -T ek`, wgm(["decode", path, "--json"]), tshark("-T", "ek", "-r", path));
  }
});

/** A reader may find faults or differences, and `export` may find too many commands, or none. */
const READERS = {
  decode: (path) => wgm(["decode", path]),
  "--json": (path) => wgm(["decode", path, "--json"]),
  "--follow": (path) => wgm(["decode", path, "--follow"]),
  "--save": (path) => wgm(["decode", path, "--save", "-"]),
  outages: (path) => wgm(["outages", path]),
  doctor: (path) => wgm(["doctor", "--capture", path], [0, 1]),
  "--bundle": (path) => wgm(["doctor", "--capture", path, "--bundle", join(folder, "bundle.zip"), "--yes"], [0, 1]),
  diff: (path) => wgm(["diff", path, "fixtures/capture-v1.pcapng"], [0, 1]),
  export: (path) => wgm(["export", path, "--to", "c"], [0, 2]),
};

/** Both times include the start of the process. */
const growth = (small, large) => `${(large / small).toFixed(1)} (${Math.round(large)} ms)`;

test("each reader on 50,000 frames of six kinds, against 5,000", () => {
  for (const kind of ["MQTT", "HTTP", "scans", "stored keys", "endpoints", "joins and resets"]) {
    const [small, large] = [5000, 50_000].map((count) => writeCapture(kind, count));
    const figures = Object.entries(READERS).map(([name, read]) => `${name} ${growth(read(small), read(large))}`);
    console.log(`${kind}: ${figures.join(", ")}`);
  }
});

test("each form of capture, against a tenth of it", () => {
  for (const form of Object.keys(CAPTURE_WRITERS)) {
    // A table has a row for each byte.
    const counts = form === "table" ? [3000, 30_000] : [30_000, 300_000];
    console.log(`${form}: ${growth(...counts.map((count) => READERS.decode(writeCapture("mix", count, form))))}`);
  }
});

async function open(page, path) {
  await openCapture(page, path);
  await card(page, "Timeline").waitFor({ timeout: 300_000 });
}

test("opening a million frames in the page, against 100,000", async ({ page }) => {
  const runs = [];
  // The first, small one only loads the page's code.
  for (const count of [1000, 100_000, 1_000_000]) {
    const path = writeCapture("mix", count);
    runs.push(await withLongestTask(page, () => open(page, path)));
    await expect(card(page, "Timeline")).toContainText(`of ${count.toLocaleString("en")}`);
    await button(page, "Close").click();
  }
  const [, small, large] = runs;
  console.log(`${growth(small.ms, large.ms)}, longest task ${Math.max(small.longestMs, large.longestMs)} ms`);
});

test("opening 100,000 frames of each kind in the page, with their findings", async ({ page }) => {
  for (const [index, kind] of ["joins and resets", ...TRAFFIC_KINDS].entries()) {
    const path = writeCapture(kind, index === 0 ? 1000 : 100_000);
    const { ms, longestMs } = await withLongestTask(page, async () => {
      await open(page, path);
      await openPanel(page, "Health check");
      await page.getByRole("list", { name: "Layers, from the link up" }).waitFor();
      if (kind === "joins and resets") await card(page, "Outages").waitFor();
      await button(page, "Close").click();
    });
    if (index > 0) console.log(`${kind}: ${Math.round(ms)} ms, longest task ${longestMs} ms`);
  }
});
