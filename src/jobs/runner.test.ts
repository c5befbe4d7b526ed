import { expect, test } from "vitest";
import { connected, failureOf, finish, onFakeClock } from "../../test-support/rig.ts";
import { beyondAsking, commandsTo } from "../../test-support/usb-module.ts";
import { PS_KEY } from "../protocol/enums.ts";
import { cancelled } from "../protocol/failure.ts";
import { utf8 } from "../protocol/text.ts";
import { aboutJob, JOB_NAMES } from "./catalogue.ts";
import { Runner } from "./runner.ts";

onFakeClock();

async function bench() {
  const { device, simulator } = await connected();
  const runner = new Runner();
  const macs = [device.state.identity.mac];
  const run = (name, input, request) =>
    runner.run(name, device, input, { consent: async () => "asked", macs, ...request });
  return { simulator, runner, run, heard: commandsTo(simulator) };
}

test.each(["eraseStore", "reset"])("holds a consent to %s only for the module that was there", async (name) => {
  const { simulator, run, heard } = await bench();
  async function consent() {
    simulator.flash.keys.set(PS_KEY.mac, Uint8Array.of(2, 0, 0, 0, 0, 2));
    simulator.reset();
    await new Promise((resolve) => setTimeout(resolve, 1000));
    return "asked";
  }
  expect((await failureOf(run(name, undefined, { consent }))).message).toContain("is now 02:00:00:00:00:02");
  expect(beyondAsking(heard)).toEqual([]);
});

test("still sends a reset to a module that no longer gives its MAC", async () => {
  const { simulator, run, heard } = await bench();
  simulator.faults.add({ name: "drop-response", command: "config_get_mac" });
  await finish(run("reset", undefined));
  expect(heard).toContain("system_reset");
});

test("words the question from the preview, masks a password in it, and changes nothing on a no", async () => {
  const { simulator, run } = await bench();
  const questions = [];
  const consent = async ({ body }) => {
    questions.push(body);
    throw cancelled();
  };
  for (const key of [0x8000, PS_KEY.client_pw]) {
    simulator.flash.keys.set(key, utf8("the old one"));
    await failureOf(run("saveStoredKey", { key, value: utf8("the new one") }, { consent }));
    expect(simulator.flash.keys.get(key)).toEqual(utf8("the old one"));
  }
  expect(questions).toEqual([
    expect.stringMatching(/Now: text:the old one\nAfterwards: text:the new one/),
    expect.stringMatching(/Now: \*{8}\nAfterwards: \*{8}/),
  ]);
});

test("lists a long write while it runs, and not while its question is open", async () => {
  const { runner, run } = await bench();
  const names = () => runner.running.map(({ longWrite }) => longWrite);
  const seen = {};
  const consent = async () => {
    seen.asking = names();
    return "asked";
  };
  const progress = () => {
    seen.writing = names();
  };
  await finish(run("copyToCard", { entries: [{ path: "/README.TXT", content: utf8("new") }] }, { consent, progress }));
  expect({ ...seen, after: names() }).toEqual({ asking: [], writing: ["upload to the SD card"], after: [] });
});

test("a copy of two names that differ only in case writes neither", async () => {
  const { run, heard } = await bench();
  const entries = ["/a.txt", "/A.TXT"].map((path) => ({ path, content: utf8(path) }));
  expect((await failureOf(run("copyToCard", { entries }))).message).toBe("Two files would become /A.TXT.");
  expect(heard).not.toContain("sdhc_fopen");
});

test("a cancel ends a job whose question is never answered", async () => {
  const { runner, run } = await bench();
  const running = failureOf(run("eraseStore", undefined, { consent: () => new Promise(() => {}) }));
  runner.cancelAll();
  expect((await running).kind).toBe("cancelled");
});

test("every long write has its MAC confirmed", () => {
  expect(JOB_NAMES.filter((name) => aboutJob(name).longWrite && !aboutJob(name).overwrites)).toEqual([]);
});

test("tells the page that a bus scan's progress is not in bytes", async () => {
  const { runner, run } = await bench();
  const counted = new Set();
  await finish(run("scanI2c", 0, { progress: () => counted.add(runner.running[0].progressCounts) }));
  expect([...counted]).toEqual(["addresses"]);
});
