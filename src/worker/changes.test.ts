import { readdirSync, readFileSync } from "node:fs";
import { isDeepStrictEqual } from "node:util";
import { expect, test, vi } from "vitest";
import { actAsOtherHost } from "../../test-support/any-state/other-host.ts";
import { sampleOf } from "../../test-support/job-samples.ts";
import { moduleAfter } from "../../test-support/module-after.ts";
import { pageSession } from "../../test-support/page-session.ts";
import { finish, onFakeClock } from "../../test-support/rig.ts";
import { aboutJob, JOB_NAMES } from "../jobs/catalogue.ts";
import { parseCommand, splitWords } from "../protocol/command-line.ts";
import { utf8 } from "../protocol/text.ts";
import { outcomeOf } from "../ui/state/outdated.ts";

onFakeClock();

const PAGE = readdirSync("src/ui", { recursive: true })
  .filter((path) => /(?<!\.test)\.tsx?$/.test(path))
  .map((path) => readFileSync(`src/ui/${path}`, "utf8"))
  .join();
const OFFERED = JOB_NAMES.filter((name) => PAGE.includes(`"${name}"`));

const byOtherHost = (line) => [line, ({ simulator }) => actAsOtherHost(simulator, [line])];
const typed = (line) => [line, ({ run }) => run("send", parseCommand(splitWords(line)))];

/** A module raises no event for some changes, so no console can know that another host made them. Those are typed here. */
const CHANGES = [
  byOtherHost("flash_ps_save key=0x8000 value=01"),
  byOtherHost("tcpip_configure address=10.0.0.9 netmask=255.255.255.0 gateway=10.0.0.1 use_dhcp=0"),
  byOtherHost("tcpip_dns_configure index=0 address=10.0.0.2"),
  byOtherHost("tcpip_dhcp_configure address=10.0.0.20 subnet_mask=255.255.255.0 lease_time=60"),
  typed("hardware_write_gpio port=c mask=0xffff data=0"),
  typed("hardware_rtc_init enable=0"),
  typed("system_set_max_power_saving_state state=2"),
  typed("sme_set_scan_channels chList=04"),
  typed("sdhc_fdelete fname=ours.txt"),
  typed("sdhc_fmkdir dir_name=/theirs"),
  typed("https_enable https=0 dhcps=0 dnss=0"),
  byOtherHost("tcpip_mdns_stop"),
  byOtherHost("endpoint_close endpoint=4"),
  typed("x509_reset_store"),
  typed("flash_ps_erase_all"),
  byOtherHost("sme_disconnect"),
  byOtherHost("sme_stop_ap_mode"),
  byOtherHost("sme_wifi_off"),
];

/** The simulator's own state, as a value for each path. */
function stateOf({ flash, firmware, world }) {
  const values = new Map();
  const seen = new Set([firmware, firmware?.board]);
  function walk(path, value) {
    if (ArrayBuffer.isView(value))
      return values.set(path, Buffer.from(value.buffer, value.byteOffset, value.byteLength).toString("latin1"));
    if (typeof value !== "object" || !value) return typeof value === "function" || values.set(path, value);
    if (seen.has(value)) return;
    seen.add(value);
    const entries = value instanceof Map || value instanceof Set ? value.entries() : Object.entries(value);
    for (const [key, inner] of entries) walk(`${path}.${key}`, inner);
  }
  walk("", {
    flash: { ...flash, writes: undefined },
    card: world.card,
    slots: firmware?.endpoints.slots,
    listed: firmware?.certificates.all().map(({ fingerprint }) => fingerprint),
    pins: firmware?.hardware.gpio.driven(),
    ...firmware,
  });
  return values;
}

function differences(before, after, paths = new Set([...before.keys(), ...after.keys()])) {
  return [...paths].filter((path) => before.get(path) !== after.get(path));
}

/** Runs a job as a panel would, and lets its aftermath pass. */
async function afterJob(name) {
  vi.clearAllTimers();
  const { after, input, meanwhile } = sampleOf(name);
  const bench = await pageSession(await moduleAfter(after));
  const given = await input(bench);
  const before = stateOf(bench.simulator);
  const job = bench.start(name, given);
  const timers = [
    setTimeout(() => meanwhile?.(bench), 1500),
    setTimeout(job.cancel, aboutJob(name).subcommand.untilStopped ? 500 : 100_000),
  ];
  await finish(job.done);
  timers.forEach(clearTimeout);
  await vi.advanceTimersByTimeAsync(1000);
  // The mode that a radio job stores is its means, and not its result.
  const isResult = (path) => !(aboutJob(name).needsRadio && path.startsWith(".flash"));
  const effects = differences(before, stateOf(bench.simulator)).filter(isResult);
  const canAsk = effects.length === 0 && job.shown().output !== undefined && !meanwhile;
  return { ...bench, job, effects, answer: canAsk && (async () => (await bench.run(name, given)).shown().output) };
}

/** What the job would answer now. Undefined if that differs from one time to the next, as a measurement does. */
async function steadyAnswer({ answer }) {
  if (!answer) return undefined;
  const first = await answer();
  for (let round = 0; round < 5; round++) {
    await vi.advanceTimersByTimeAsync(300);
    if (!isDeepStrictEqual(await answer(), first)) return undefined;
  }
  return first;
}

/** Disturbs the module, and names what has become false of a success that the page still shows as true. */
async function liesAfter(bench, answered, disturb) {
  const { page, job, simulator, effects } = bench;
  await vi.advanceTimersByTimeAsync(100);
  // Each disturbance is judged by itself, as if the job had only just ended.
  page.ended[job.id].seen = Math.max(...Object.values(page.changes));
  const look = () => (effects.length > 0 ? stateOf(simulator) : new Map());
  const before = look();
  await disturb(bench);
  await vi.advanceTimersByTimeAsync(1000);
  const isShown = job.shown().succeeded;
  const lies = differences(before, look(), effects);
  if (answered.last !== undefined) {
    const now = await bench.answer();
    if (!isDeepStrictEqual(now, answered.last)) lies.push("its answer");
    answered.last = now;
  }
  return isShown ? lies : [];
}

const ROUNDS = [
  [["a reset", ({ simulator }) => simulator.reset()]],
  [...CHANGES, ["unplugging", ({ simulator }) => simulator.unplug()]],
];

test.each(OFFERED)("no success of %s stays unmarked once it is false", async (name) => {
  let bench;
  for (const round of ROUNDS) {
    bench = await afterJob(name);
    const { succeeded, problem, old } = bench.job.shown();
    // A job that goes on until it is stopped has no success to show.
    if (problem?.kind === "cancelled" && aboutJob(name).subcommand.untilStopped) return;
    // Its own aftermath must not make it old. A new job that fails here needs its input in `job-samples.ts`.
    expect({ succeeded, problem, old }).toEqual({ succeeded: true });
    const answered = { last: await steadyAnswer(bench) };
    for (const [label, disturb] of round)
      expect([label, await liesAfter(bench, answered, disturb)]).toEqual([label, []]);
  }
  expect(bench.job.shown().old.why).toBe("Since then, the link to the module was lost.");
});

test("a failure stays red until something may have mended it, and then says when it was", async () => {
  const { run } = await pageSession();
  const failed = await run("join", { ssid: utf8("Workshop"), password: utf8("not-the-one") });
  await vi.advanceTimersByTimeAsync(5000);
  expect(failed.shown().problem).not.toHaveProperty("old");
  const endedBy = Date.now() - 5000;
  await run("join", { ssid: utf8("Guest") });
  expect(failed.shown().problem.old).toEqual({ at: endedBy, why: "Since then, the Wi-Fi connection has changed." });
});

test("a module that falls silent makes earlier successes old, although its port stays open", async () => {
  const { run, simulator } = await pageSession();
  const hello = await run("sayHello");
  simulator.faults.add({ name: "silent" });
  await run("readAdc", 0);
  expect(hello.shown().old.why).toBe("Since then, the module has failed to answer.");
});

test("a result for another input is withdrawn", () => {
  const ending = { succeeded: true, output: 7, inputs: ["row 1"] };
  expect(outcomeOf(ending, undefined, ["row 1"]).output).toBe(7);
  expect(outcomeOf(ending, "boot", ["row 2"])).toEqual({ succeeded: false, withdrawn: true });
});
