import { createReadStream, readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as pass } from "node:timers/promises";
import { expect } from "@playwright/test";
import * as core from "../../dist/lib/library/index.js";
import * as exported from "../../dist/lib/library/jobs.js";
import { TcpTransport } from "../../dist/lib/library/tcp.js";
import { wgm } from "../../e2e/support/wgm.ts";
import { splitWords } from "../../src/protocol/command-line.ts";
import { sampleOf } from "../../test-support/job-samples.ts";
import { crowdedModule, repeat } from "./crowded-module.ts";
import { isWanted, SCALES, sizesAt } from "./sizes.ts";

const jobs = { ...exported };
const JOINED = ["wifi join Guest"];

/** For the jobs whose sample does not grow, the input that does. */
const INPUTS = {
  updateFirmware: ({ read }) => ({ image: read("app.dfu") }),
  uploadToCard: ({ read }) => ({ path: "/new.bin", content: read("data.bin") }),
  downloadFromCard: () => "/large.bin",
  copyToCard: ({ sizes }) => ({
    entries: [
      { path: "/new" },
      ...repeat(sizes.cardFiles, (at) => ({ path: `/new/${at}`, content: Uint8Array.of(at) })),
    ],
  }),
  listCardFolder: () => "/full",
  listCardTree: () => ({ path: "/", recursive: true }),
  removeFromCard: () => ({ path: "/many", recursive: true }),
  deleteFromCard: () => ({ path: "/many", folder: true }),
  moveOnCard: () => ({ from: "/many", to: "/moved" }),
  // The simulator's clock runs so fast that the sample's time has passed.
  setAlarm: async (bench) => ({ ...(await sampleOf("setAlarm").input(bench)), year: 2040 }),
  async sendData({ read, device }) {
    const { endpoint } = await jobs.openTcp(device, { address: "192.0.2.7", port: 7 });
    return { endpoint, data: read("data.bin") };
  },
  pipeSocket: ({ read }) => ({ scheme: "tcp", host: "192.0.2.7", port: 7, source: [read("data.bin")], quietMs: 50 }),
};

async function trafficIn(path) {
  const batches = [];
  for await (const batch of jobs.readCapture(createReadStream(path), { from: "module" })) batches.push(batch);
  return batches.flat();
}

/** The exports that are no jobs. Each of these prepares, and gives the work that is timed. */
const OTHERS = {
  connect: ({ device }) => device.link.close().then(() => () => core.connect(device, core.DEFAULT_LINE)),
  checkHealth:
    ({ device }) =>
    () =>
      jobs.checkHealth(device),
  readCapture:
    ({ at }) =>
    () =>
      trafficIn(at("session.pcapng")),
  ...Object.fromEntries(
    ["diagnose", "findOutages", "followSockets"].map((name) => [
      name,
      async ({ at }) => {
        const traffic = await trafficIn(at("session.pcapng"));
        return async () => {
          const result = await jobs[name](traffic);
          return name === "followSockets" ? [...result] : result;
        };
      },
    ]),
  ),
  async encode({ at }) {
    const messages = (await trafficIn(at("session.pcapng"))).flatMap(({ message }) => message ?? []);
    return () => messages.map(core.encode);
  },
  async Framer({ at }) {
    const traffic = (await trafficIn(at("session.pcapng"))).filter(({ from }) => from === "module");
    const framer = new core.Framer("module");
    return () => traffic.map(({ bytes }) => framer.push(bytes));
  },
  utf8:
    ({ read }) =>
    () =>
      core.utf8(String(read("units.csv"))),
  printable:
    ({ read }) =>
    () =>
      core.printable(read("session.pcapng")),
  cardPath:
    ({ sizes }) =>
    () =>
      repeat(sizes.cardFiles, (at) => jobs.cardPath(`/many/${at}.txt`, "The path")),
  readCertificateFile:
    ({ read }) =>
    () =>
      jobs.readCertificateFile({ name: "bundle.pem", bytes: read("bundle.pem") }),
  parseBackup:
    ({ read }) =>
    () =>
      jobs.parseBackup(read("settings.json")),
  formatBackup({ read }) {
    const backup = jobs.parseBackup(read("settings.json"));
    return () => jobs.formatBackup(backup);
  },
  simulate:
    ({ read, sizes }) =>
    async () => {
      const module = core.simulate({ clock: "jumping", script: String(read("main.bgs")) });
      await module.wait(`${sizes.scenarioSteps}h`);
      module.unplug();
    },
};

/** Every job runs through the first three, and the others do no work. */
const NOT_TIMED = ["Device", "Link", "DEFAULT_LINE", "Failure", "SpiTransport"];

async function prepareJob(name, bench) {
  const { input, meanwhile } = sampleOf(name);
  const given = await (INPUTS[name] ?? input)(bench);
  const { untilStopped } = jobs[name].about.subcommand;
  return async () => {
    const signal = untilStopped && !INPUTS[name] ? AbortSignal.timeout(100) : undefined;
    const timer = setTimeout(() => meanwhile?.(bench), 50);
    await jobs[name](bench.device, given, { signal })
      .catch((error) => (signal && error.kind === "cancelled" ? undefined : Promise.reject(error)))
      .finally(() => clearTimeout(timer));
  };
}

async function timeExport(name, scale, folder) {
  const module = await crowdedModule(scale);
  const device = new core.Device(new core.Link(new TcpTransport("127.0.0.1", module.port)));
  try {
    for (const line of name in OTHERS ? [] : name === "sendData" ? JOINED : sampleOf(name).after)
      await wgm([...splitWords(line), "--port", module.url]);
    await core.connect(device, core.DEFAULT_LINE);
    const at = (file) => join(folder, file);
    async function run(job, input) {
      const output = await jobs[job](device, input);
      return { shown: () => ({ output }) };
    }
    const { simulator } = module;
    const bench = { device, simulator, run, pass, at, read: (file) => readFileSync(at(file)), sizes: sizesAt(scale) };
    const times = [];
    // A job changes the module, so only the others can be repeated.
    while (times.length < (name in OTHERS ? 3 : 1)) {
      const work = await (OTHERS[name]?.(bench) ?? prepareJob(name, bench));
      const start = performance.now();
      await work();
      times.push(performance.now() - start);
    }
    return Math.min(...times);
  } catch (error) {
    expect.soft(`${name} at size ${scale}: ${error.message}`).toBeUndefined();
    return Number.NaN;
  } finally {
    await device.link.close();
    module.close();
  }
}

/** Times each export of the built library in both sizes. The simulator runs in the same process. */
export async function timeExports(folders) {
  const names = Object.keys({ ...core, ...jobs }).filter((name) => !NOT_TIMED.includes(name) && isWanted(name));
  const rows = [];
  for (const name of names) {
    const ms = [];
    for (const [index, scale] of SCALES.entries()) ms.push(await timeExport(name, scale, folders[index]));
    rows.push({ name, ms });
  }
  return rows;
}
