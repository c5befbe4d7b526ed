import { execFile, spawnSync } from "node:child_process";
import { closeSync, mkdtempSync, openSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, test } from "@playwright/test";
import { pcapngHeader, pcapngPacket } from "../src/diagnostics/captures/pcapng-writer.ts";
import { concat } from "../src/protocol/bytes.ts";
import { heardTraffic, SECOND } from "../test-support/outage-traffic.ts";

const FRAMES_A_ROUND = 1000;

/** Each round has an outage, a connection, and a reading of the signal every second. */
function writeCapture(path, frames) {
  const file = openSync(path, "w");
  writeFileSync(file, pcapngHeader());
  for (let start = 0; start < frames * SECOND; start += FRAMES_A_ROUND * SECOND) {
    const readings = Array.from({ length: FRAMES_A_ROUND - 7 }, (_, index) => [
      start + (index + 1) * SECOND,
      "signal",
      -60,
    ]);
    const story = [[start, "join"], [start, "connect"], ...readings, [start + 995 * SECOND, "drop"]];
    writeFileSync(file, concat(Array.from(heardTraffic(story), pcapngPacket)));
  }
  closeSync(file);
}

test("the outages of ten million frames against one million, under a heap of 512 MB", async () => {
  const folder = mkdtempSync(join(tmpdir(), "wgm-"));
  const times = [];
  for (const frames of [1_000_000, 10_000_000]) {
    const path = join(folder, "capture.pcapng");
    writeCapture(path, frames);
    const start = performance.now();
    const args = ["--max-old-space-size=512", "dist/cli/wgm.js", "outages", path, "--json"];
    const { stdout } = await promisify(execFile)(process.execPath, args, { maxBuffer: 2 ** 26 });
    times.push(performance.now() - start);
    expect(JSON.parse(stdout.trim().split("\n").at(-1)).outages).toBe(frames / FRAMES_A_ROUND);
    if (times.length > 1) continue;
    const decodeStart = performance.now();
    expect(spawnSync(process.execPath, ["dist/cli/wgm.js", "decode", path], { stdio: "ignore" }).status).toBe(0);
    console.log(
      `One million take ${(times[0] / (performance.now() - decodeStart)).toFixed(2)} times as long as decoding`,
    );
  }
  rmSync(folder, { recursive: true });
  console.log(`${times.map(Math.round).join(" and ")} ms: ${(times[1] / times[0]).toFixed(1)} times as long (goal 12)`);
});
