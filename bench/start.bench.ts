import { spawnSync } from "node:child_process";
import { expect, test } from "@playwright/test";
import { medianOf } from "./bare-loop.ts";

const ROUNDS = 41;
const LINES = ["ps --help", "wifi --help", "--help", "decode fixtures/capture-v1.pcapng", "system hello --port sim"];

function timed(args) {
  const start = performance.now();
  expect(spawnSync(process.execPath, args).status).toBe(0);
  return performance.now() - start;
}

test("the start of wgm against that of Node", () => {
  for (const line of LINES) {
    const rounds = Array.from({ length: ROUNDS }, () => [
      timed(["dist/cli/wgm.js", ...line.split(" ")]),
      timed(["-e", "0"]),
    ]);
    const ratio = medianOf(rounds.map(([ours, node]) => ours / node));
    console.log(
      `wgm ${line}: ${ratio.toFixed(1)} times node -e 0 (${medianOf(rounds.map(([ours]) => ours)).toFixed(0)} ms)`,
    );
  }
});
