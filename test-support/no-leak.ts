import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { Server, Socket } from "node:net";
import { tmpdir } from "node:os";
import { dirname, extname, join } from "node:path";
import { afterAll, afterEach, beforeAll, expect, test, vi } from "vitest";
import { makeProgram } from "../src/cli/program.ts";
import { aboutJob, JOB_NAMES } from "../src/jobs/catalogue.ts";
import { splitWords } from "../src/protocol/command-line.ts";
import { lanActions } from "../src/simulator/actions/lan.ts";
import { parseFault } from "../src/simulator/faults.ts";
import { Simulator } from "../src/simulator/simulator.ts";
import { finderOf } from "./marks.ts";
import { moduleAfter } from "./module-after.ts";
import { INPUTS, SECRETS, STORED, VISIT } from "./planted-secrets.ts";
import { runWgm } from "./run-wgm.ts";
import { commandsUnder, examplesOf } from "./subcommands.ts";

/** These serve or wait until they are ended, or look at this machine's ports. None is given a secret. */
const NOT_RUN = ["serve", "simulate", "ledger", "ports", "script lsp", "provision sockets"];
/** It prints a roster's own cells for its author. Without a profile, no column is known to be secret. */
const MAY_SHOW = { roster: ["secret column"] };
/** Lines that aim at the secrets, or that fit this test's files, beside the examples. */
const MORE = {
  apply: ["apply secret.change", "apply secret.change --dry-run"],
  decode: ["decode session.log --follow"],
  doctor: ["doctor --capture session.log --include-payloads --bundle saved"],
  "ps get": ["ps get client_pw", "ps get 0x8102", "ps get 0x8105"],
  "ps set": ["ps set client_pw new-password", "ps set 0x8103 text:new"],
  call: ["call flash_ps_load key=26", "call flash_ps_load key=0x8105", "call flash_ps_dump --wait 1"],
  provision: [
    "provision product.yaml --ledger line1 --dry-run",
    "provision --product Thermostat --labels labels.zpl --ledger https://any",
  ],
};

const WEB_SERVER = ["wifi join Guest", "http server on", "http path /api"];
const NO_SERVICE = { url: "https://nowhere.example/", adminToken: "Zq7-token-Lp96" };
const COMMANDS = commandsUnder(await makeProgram());

/**
 * Runs every subcommand with its own examples, on a module and on files that hold a secret of each kind. With `serve`,
 * which starts a shared ledger, it runs the lines that need one, and without it all others.
 */
export function testNoLeak(serve) {
  const HOME = process.cwd();
  const folder = mkdtempSync(join(tmpdir(), "wgm-"));
  const inputs = new Set();
  let service;
  let secretsIn;
  let failedAttempt;

  function linesOf(path, command) {
    const examples = examplesOf(path, command);
    if (examples.length === 0) throw new Error(`wgm ${path} has no example.`);
    const isShared = (line) => path.startsWith("ledger ") || line.includes("--ledger https:");
    return [...examples, ...(MORE[path] ?? [])].filter((line) => isShared(line) === Boolean(serve));
  }

  const optionOf = (command, long) => command.options.find((option) => option.long === long);
  const filesHere = () => readdirSync(".", { recursive: true }).filter((path) => statSync(path).isFile());

  function provide(name) {
    const content = Object.entries(INPUTS).find(([endings]) =>
      endings.split(" ").includes(extname(name).slice(1)),
    )?.[1];
    if (!content || existsSync(name) || /^\/|:/.test(name)) return false;
    mkdirSync(dirname(name), { recursive: true });
    writeFileSync(name, content);
    return inputs.add(join(name));
  }

  /** An example's words, aimed at the simulator and at this test's own ledger. */
  function aimed(line, path, command) {
    const here = line
      .replace(/ --(port|token-file|tls-\w+) \S+| --(watch|yes|json)\b/g, "")
      .replace(/--(host|module) \S+/g, "--$1 sim")
      .replace(" --host sim --module", " --module")
      .replace(/--labels \S+/, "--labels labels.zpl")
      .replace(/--listen \S+:\d+/, "--listen 127.0.0.1:0")
      .replace(/\b[0-9a-f]{32}(?= \S+\.pcapng)/, failedAttempt)
      .replace(/https:\/\/\S+/, service.url);
    const added = [optionOf(command, "--port") && "--port sim", optionOf(command, "--yes") && "--yes"];
    if (path.startsWith("ledger ") && !here.includes("--ledger")) added.push(`--ledger ${service.url}`);
    return splitWords([here, ...added.filter(Boolean)].join(" "));
  }

  /** The words with each form of output: as text, as JSON, in each language, and saved to a file. */
  function variantsOf(words, command) {
    const without = (long) => words.filter((word, index) => word !== long && words[index - 1] !== long);
    const saved = ["--save", "--bundle", "--out"].filter((long) => optionOf(command, long));
    return [
      words,
      ...(optionOf(command, "--json") ? [[...words, "--json"]] : []),
      ...saved.map((long) => [...without(long), long, "saved"]),
      ...(optionOf(command, "--to")?.argChoices ?? []).map((choice) => [...without("--to"), "--to", choice]),
    ];
  }

  /** Runs `wgm`. Meanwhile a visitor comes to the module, and then the user presses Ctrl-C. */
  async function runOnce(words, before) {
    const isShared = words.includes(service.url);
    if (!isShared) vi.useFakeTimers();
    const simulator = await moduleAfter(before);
    for (const [key, value] of STORED) simulator.flash.keys.set(key, value);
    const others = process.listeners("SIGINT");
    function interrupt() {
      const listeners = process.listeners("SIGINT").filter((each) => !others.includes(each));
      // The fake clock runs on while a subcommand's code is loaded, so nothing may listen yet.
      if (listeners.length === 0) timers.push(setTimeout(interrupt, 5000));
      for (const listener of listeners) listener();
    }
    const visit = () =>
      simulator.firmware?.ip.isUp && simulator.firmware.httpServer.isOn && lanActions.visitWebServer(simulator, VISIT);
    const timers = [setInterval(visit, 700), setTimeout(interrupt, 5000)];
    const result = await runWgm(words, { simulator });
    timers.forEach(clearTimeout);
    vi.useRealTimers();
    return result;
  }

  /** Gives the exit status, and each secret that is in the output or in a file that was written. */
  async function leaksOf(words, before = []) {
    const old = new Map(filesHere().map((path) => [path, statSync(path).mtimeMs]));
    let result = await runOnce(words, before);
    // Only the subcommand knows which of the files that it names are its inputs.
    for (const word of words)
      if (result.status === 2 && result.stderr.includes(word) && provide(word)) result = await runOnce(words, before);
    const written = filesHere().filter((path) => !inputs.has(path) && old.get(path) !== statSync(path).mtimeMs);
    const found = [result.bytes, result.stderr, ...written.map((path) => readFileSync(path))].flatMap(secretsIn);
    for (const path of [...inputs, ...written.filter((path) => dirname(path) === ".")]) rmSync(path);
    inputs.clear();
    for (const name of ["both.h", "lot7.csv"]) provide(name);
    return { status: result.status, stderr: result.stderr, found: [...new Set(found)] };
  }

  beforeAll(async () => {
    service = serve ? await serve() : NO_SERVICE;
    secretsIn = finderOf({ ...SECRETS, token: service.adminToken });
    process.chdir(folder);
    const variables = {
      HOME: folder,
      USERPROFILE: folder,
      WGM_TOKEN: service.adminToken,
      LINE_PASSWORD: SECRETS["profile's secret"],
    };
    for (const [name, value] of Object.entries(variables)) vi.stubEnv(name, value);
    // An example may name any host. Only this test's ledger can be reached, and only loopback can be listened on.
    const { connect } = Socket.prototype;
    const { listen } = Server.prototype;
    vi.spyOn(Socket.prototype, "connect").mockImplementation(function (...args) {
      const [{ host, port }] = args.flat();
      if (`http://${host}:${port}/` !== service.url) throw new Error(`An example connects to ${host}.`);
      return connect.apply(this, args);
    });
    vi.spyOn(Server.prototype, "listen").mockImplementation(function (...args) {
      return listen.call(this, 0, "127.0.0.1", ...args.filter((each) => typeof each === "function"));
    });
    for (const name of ["both.h", "lot7.csv"]) provide(name);
    for (const line of [
      "provision p.yaml --ledger line1 --labels labels.zpl --port sim --yes",
      ...(serve ? [`ledger publish p.yaml --ledger ${service.url}`] : []),
    ]) {
      const { status, found, stderr } = await leaksOf(splitWords(line));
      expect([status, found], stderr).toEqual([0, []]);
    }
    vi.useFakeTimers();
    const failing = new Simulator({ mac: "00:0b:57:00:00:02", faults: [parseFault("refuse=x509_reset_store")] });
    provide("p.yaml");
    const line = "provision p.yaml --ledger line1 --labels labels.zpl --port sim --yes --json";
    const { rows, stderr } = await runWgm(line, { simulator: failing });
    expect(rows(), stderr).toMatchObject([{ hasCapture: true }]);
    failedAttempt = rows()[0].id;
    vi.useRealTimers();
  }, 60_000);

  afterEach(() => void vi.useRealTimers());

  afterAll(async () => {
    vi.restoreAllMocks();
    vi.unstubAllEnvs();
    process.chdir(HOME);
    service.close?.();
    await service.database?.close();
    rmSync(folder, { recursive: true });
  });

  test("the search finds every secret that is asked to be shown", async () => {
    const { found } = await leaksOf(splitWords("decode session.log --show-secrets --json"));
    expect(found).toEqual(Object.keys(SECRETS).filter((name) => !/profile|column/.test(name)));
    const served = await leaksOf(
      splitWords("http serve --body hello --for 2 --json --show-secrets --port sim"),
      WEB_SERVER,
    );
    expect(served.found, served.stderr).toEqual(["credential"]);
  });

  if (serve)
    test("no file that the ledger has been given to publish holds a secret", async () => {
      const [{ id }] = (await service.admin.call("products", {})).products;
      const files = await service.admin.call("product-files", { id, after: "" });
      expect(files.map(({ bytes }) => secretsIn(Buffer.from(bytes, "base64")))).toEqual([[]]);
    });

  test.each(COMMANDS.filter(([path, command]) => !NOT_RUN.includes(path) && linesOf(path, command).length > 0))(
    "wgm %s shows and saves no secret",
    async (path, command) => {
      const before =
        JOB_NAMES.map((name) => aboutJob(name).subcommand).find((each) => each.path === path)?.after ??
        (optionOf(command, "--save") ? WEB_SERVER : []);
      const refusals = [];
      let hasRun = false;
      const [first, ...others] = linesOf(path, command);
      const inAllForms = [first, ...others.filter((line) => MORE[path]?.includes(line))];
      const lines = [
        ...inAllForms.flatMap((line) => variantsOf(aimed(line, path, command), command)),
        ...others.map((line) => aimed(line, path, command)),
      ];
      for (const words of new Map(lines.map((words) => [words.join(" "), words])).values()) {
        const { status, stderr, found } = await leaksOf(words, before);
        expect([words.join(" "), found.filter((name) => !MAY_SHOW[path]?.includes(name))]).toEqual([
          words.join(" "),
          [],
        ]);
        if (status === 2 && /^(error:|wgm: (Could not read|No port))/m.test(stderr)) refusals.push(stderr);
        else hasRun = true;
      }
      expect(hasRun, `Every example was refused, so nothing is shown: ${refusals[0]}`).toBe(true);
    },
    30_000,
  );
}
