import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { REAL_CAPTURES as CAPTURES } from "../../test-support/captures.ts";
import { FRAMES, hex, senderOf } from "../../test-support/frames.ts";
import { runWgm } from "../../test-support/run-wgm.ts";
import { simulated } from "../support/simulated.ts";
import { pressCtrlC, spawnWgm, startWgm, wgm } from "../support/wgm.ts";

test.each([
  ["status --port /dev/no-such-port", 3, "Could not open"],
  ["frobnicate", 2, "unknown command"],
])("wgm %s exits with %i", async (line, status, words) => {
  expect(await wgm(line)).toMatchObject({ status, stdout: "", stderr: expect.stringContaining(words) });
});

test("call prints one response row, and exits 1 if that is a refusal", async () => {
  expect((await runWgm("call util_itoa value=-42 --port sim --json")).rows()).toMatchObject([
    { kind: "response", name: "util_itoa", fields: { string: "2d3432" } },
  ]);
  const refused = await wgm("call sme_start_scan --port sim --json");
  expect([refused.status, refused.rows()]).toMatchObject([1, [{ fields: { result: 0x181 } }]]);
});

test("monitor prints traffic until Ctrl-C (exit 0) or a lost link (exit 3)", async () => {
  const { url, simulator } = await simulated({ faults: ["talkative-script"] });
  for (const [end, status] of [
    [pressCtrlC, 0],
    [() => simulator.unplug(), 3],
  ]) {
    const child = spawnWgm(["monitor", "--passive", "--json", "--port", url]);
    expect(String((await once(child.stdout, "data"))[0])).toContain('"name":"endpoint_');
    end(child);
    expect((await once(child, "close"))[0]).toBe(status);
  }
});

test("serve gives the page, and nothing outside its folder", async () => {
  const server = await startWgm("serve");
  onTestFinished(server.close);
  expect(await (await fetch(server.url)).text()).toContain("<title>WGM Console</title>");
  expect((await fetch(`${server.url}..%2fcli%2fwgm.js`)).status).toBe(404);
});

test.each(["host", "module"])("decode gives the reference rows for the %s's frames", async (from) => {
  const frames = FRAMES.filter((frame) => senderOf(frame) === from);
  const { rows } = await wgm(`decode - --from ${from} --json --show-secrets`, {
    input: hex(frames.map((frame) => frame.hex).join("")),
  });
  expect(rows()).toEqual(frames.map((frame) => ({ ...frame, from })));
});

// The logs are other people's, so this check is added only where WGM_CAPTURES names their folder.
if (CAPTURES)
  test("decode names the 165 real WF121 frames as the vendor's tool does", async () => {
    const kinds = { cmd: "command", rsp: "response", evt: "event" };
    const [ours, theirs] = [[], []];
    for (const file of readdirSync(CAPTURES).map((name) => join(CAPTURES, name))) {
      ours.push(...(await runWgm(["decode", file, "--json"])).rows().map(({ kind, name }) => `${kind} ${name}`));
      theirs.push(
        ...[...readFileSync(file, "utf8").matchAll(/ wifi_(cmd|rsp|evt)_(\w+)/g)].map(
          ([, kind, name]) => `${kinds[kind]} ${name}`,
        ),
      );
    }
    expect(theirs).toHaveLength(165);
    expect(ours).toEqual(theirs.map((row) => row.replace("system_boot", "wf121_boot")));
  });
