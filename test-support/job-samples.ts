import { parseArgs } from "node:util";
import { readCertificateFile } from "../src/device/certificates/read-file.ts";
import { aboutJob } from "../src/jobs/catalogue.ts";
import { splitWords } from "../src/protocol/command-line.ts";
import { X509_STORE } from "../src/protocol/enums.ts";
import { command } from "../src/protocol/messages.ts";
import { utf8 } from "../src/protocol/text.ts";
import { packChange } from "../src/provisioning/change/package.ts";
import { planChange } from "../src/provisioning/change/plan.ts";
import { readChange } from "../src/provisioning/change/read-change.ts";
import { singleFile } from "../src/script/project.ts";
import { airActions } from "../src/simulator/actions/air.ts";
import { lanActions } from "../src/simulator/actions/lan.ts";
import { ECHO_ADDRESS } from "../src/simulator/sockets/echo-identity.ts";
import { certificateFile } from "./certificates.ts";
import { changeFile } from "./change-files.ts";

const JOINED = ["wifi join Guest"];
const SERVING = [...JOINED, "http server on", "http path /api"];
const ECHO = { address: ECHO_ADDRESS, port: 7 };
const KEY = { key: 0x8000, value: utf8("ours") };
const FILE = { path: "/ours.txt", content: utf8("ours") };
const REPLY = { method: "any", path: "/*", status: "200", headers: "", body: "hello" };

const given = (input, after) => ({ input: () => input, after });
const outputOf = async (running) => (await running).shown().output;
const first = (name, input, next) => ({ input: async ({ run }) => next(await outputOf(run(name, input))) });
const installation = async () => ({
  certificates: (await readCertificateFile({ name: "ca.der", bytes: certificateFile("ca.der") })).certificates,
  store: X509_STORE.ram,
});
const visit = ({ simulator }) =>
  lanActions.visitWebServer(simulator, {
    method: "GET",
    path: "/api",
    headers: ["Cookie: a=b"],
    body: new Uint8Array(),
  });

async function packed() {
  // The jobs load this themselves, and the fake clock would run on meanwhile.
  await import("../src/provisioning/change/in-page.ts");
  const change = { change: 1, name: "C", certificates: [{ file: "ca2.pem" }], keys: [{ key: KEY.key, text: "ours" }] };
  const supplies = { secrets: new Map(), readFile: async (path) => changeFile(path) };
  const plan = await planChange(readChange(JSON.stringify(change), "change.yaml"), supplies);
  return { name: "change.json", bytes: utf8((await packChange(plan)).text) };
}

async function visited(bench) {
  await bench.run("answerAutomatically", []);
  visit(bench);
  await bench.pass(200);
  return { serial: 1, reply: REPLY };
}

async function withClient({ simulator, pass }) {
  const mac = airActions.clientArrives(simulator);
  await pass(1000);
  return mac;
}

/** For the jobs that need an input or an event which no example of a subcommand gives. */
const SAMPLES = {
  send: given(command("flash_ps_save", KEY)),
  runScript: given({ project: singleFile("dim a\n"), reset: false, forMs: 100 }),
  controlScript: given("pause"),
  examine: given({}),
  runSelftest: given({ active: false }),
  updateFirmware: given({ image: utf8("wgm-sim 1.2 build 7\n".padEnd(1024, "x")) }),
  previewPackage: { input: packed },
  applyPackage: { input: packed },
  saveStoredKey: given(KEY),
  eraseStoredKey: first("saveStoredKey", KEY, () => KEY.key),
  eraseStore: first("saveStoredKey", KEY, () => undefined),
  backUpStore: given({}),
  previewRestore: first("backUpStore", {}, (backup) => ({ backup })),
  restoreStore: {
    async input({ run }) {
      await run("saveStoredKey", KEY);
      const backup = await outputOf(run("backUpStore", {}));
      await run("eraseStore");
      return { backup };
    },
  },
  listCertificates: { input: async ({ run }) => void (await run("installCertificates", await installation())) },
  installCertificates: { input: installation },
  deleteCertificate: {
    input: async ({ run }) => (await outputOf(run("installCertificates", await installation()))).added[0],
  },
  copyToCard: given({ entries: [FILE] }),
  uploadToCard: given(FILE),
  downloadFromCard: first("uploadToCard", FILE, () => FILE.path),
  renameOnCard: first("uploadToCard", FILE, () => ({ path: FILE.path, name: "theirs.txt" })),
  deleteFromCard: first("uploadToCard", FILE, () => ({ path: FILE.path, folder: false })),
  listCardFolder: given("/"),
  makeCardFolder: given("/ours"),
  openTcp: given(ECHO, JOINED),
  openTls: given({ ...ECHO, authMode: 0 }, JOINED),
  openUdp: given(ECHO, JOINED),
  startTcpServer: given({ port: 81 }, JOINED),
  startUdpServer: given({ port: 81 }, JOINED),
  measureSpeed: given({ scheme: "tcp", host: ECHO_ADDRESS, port: 7 }, JOINED),
  answerRequest: { input: visited, after: SERVING },
  revealHead: { input: visited, after: SERVING },
  answerNextRequest: { ...given(REPLY, SERVING), meanwhile: visit },
  answerAutomatically: given([REPLY], SERVING),
  joinByWps: { meanwhile: ({ simulator }) => airActions.pressWps(simulator, "02:1a:11:00:00:01") },
  acceptClient: { input: withClient, after: ["wifi direct"] },
  disconnectClient: { input: withClient, after: ["ap start Bench --password gecko-demo"] },
  // On the link's own UART, a reset would change the baud rate, and so could not be heard.
  configureUart: given({ id: 1, rate: 9600, dataBits: 8, parity: "none", stopBits: 1, flow: "none" }),
  rankNetworks: first("scan", {}, () => 3),
};

async function inputOfExample({ input: form, examples: [example] }) {
  const fields = Object.entries(form.fields).map(([name, field]) => [
    name,
    name.replace(/[A-Z]/g, "-$&").toLowerCase(),
    field,
  ]);
  const options = { for: { type: "string" }, password: { type: "string" } };
  for (const [, flag, { kind }] of fields)
    if (kind.endsWith("option")) options[flag] = { type: "string", multiple: true };
  const { values, positionals } = parseArgs({ args: splitWords(example), options, strict: false });
  const sources = {
    board: async () => ({}),
    password: async () => values.password,
    passwordGivenBy: () => values.password && "option",
  };
  const read = {};
  for (const [name, flag, field] of fields) {
    const texts = field.kind.includes("argument")
      ? positionals.splice(0, field.kind === "arguments" ? positionals.length : 1)
      : [values[flag] ?? field.fallback ?? []].flat();
    read[name] = await field.read(texts, name, sources);
  }
  return form.toInput(read);
}

/** How to run a job of the catalogue with success: the subcommands that come first, its input, and what must happen meanwhile. */
export function sampleOf(name) {
  const { subcommand } = aboutJob(name);
  const sample = SAMPLES[name] ?? {};
  return {
    after: sample.after ?? subcommand.after ?? [],
    input: sample.input ?? (() => (subcommand.examples ? inputOfExample(subcommand) : undefined)),
    meanwhile: sample.meanwhile,
  };
}
