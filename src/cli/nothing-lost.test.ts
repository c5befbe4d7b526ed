import {
  cpSync,
  linkSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, beforeEach, describe, expect, test } from "vitest";
import { moduleAfter } from "../../test-support/module-after.ts";
import { onFakeClock } from "../../test-support/rig.ts";
import { runWgm } from "../../test-support/run-wgm.ts";
import { examplesOf } from "../../test-support/subcommands.ts";
import { commandsTo } from "../../test-support/usb-module.ts";
import { aboutJob, JOB_NAMES } from "../jobs/catalogue.ts";
import { makeProgram } from "./program.ts";

// Subcommands are run with the examples of their own help, so a new one is covered without being listed.

onFakeClock();

const HOME = process.cwd();
/** The files that examples read. */
const INPUTS = {
  "new-ca.yaml": "examples/change/new-ca.yaml",
  "ca2.pem": "examples/change/ca2.pem",
  "app.dfu": "examples/station/simulated.dfu",
  "root.pem": "fixtures/certificates/ca.pem",
  "device.pem": "fixtures/certificates/ec.pem",
  "device.key": "fixtures/certificates/ec.key",
  "backup.json": "fixtures/settings-backup-v1.json",
  "session.pcapng": "fixtures/capture-v1.pcapng",
  "session.log": "fixtures/capture-v1.pcapng",
  "README.md": "fixtures/pins-v1.json",
  "www/a.json": "fixtures/pins-v1.json",
  "www/b.json": "fixtures/script-v1.json",
  "examples/scripts/join.bgs": "examples/scripts/join.bgs",
  "examples/scripts/scenarios/join.yaml": "examples/scripts/scenarios/join.yaml",
  "examples/scripts/lib": "examples/scripts/lib",
};
const JOINED = ["wifi join Guest"];
/** In place of an example that names what the simulator does not have: the line, and those before it. */
const FITTED = {
  apply: ["apply new-ca.yaml"],
  "cert delete": [async () => `cert delete ${await fingerprintOfRoot()}`, ["cert add root.pem"]],
  "endpoint open": ["endpoint open tcp://echo.example:7", JOINED],
  speed: ["speed tcp://echo.example:7 --bytes 4096", JOINED],
  "ps diff": ["ps diff backup.json"],
  "ps restore": ["ps restore backup.json"],
  test: ["test examples/scripts/scenarios/join.yaml"],
  "sd get": ["sd get / card"],
  "sd put": ["sd put www /site"],
};

async function fingerprintOfRoot() {
  return (await runWgm("cert add root.pem --port sim --json")).rows()[0].fingerprint;
}

function commandsUnder(command, words = []) {
  return command.commands.flatMap((each) => {
    const path = [...words, each.name()];
    return [[path.join(" "), each], ...commandsUnder(each, path)];
  });
}

const COMMANDS = new Map(commandsUnder(await makeProgram()));
const optionOf = (path, long) => COMMANDS.get(path).options.find((option) => option.long === long);

/** Without its port, its `--yes`, and what the shell would do with its output. */
function firstExample(path) {
  const [line] = examplesOf(path, COMMANDS.get(path));
  return line.replace(/ --(port|host) \S+| --yes/g, "").replace(/--module \S+/, "--module sim");
}

function onSimulator(path, line) {
  const limit = optionOf(path, "--duration") && !line.includes("--duration") ? " --duration 1" : "";
  return `${line}${optionOf(path, "--port") ? " --port sim" : ""}${limit}`;
}

const filesHere = () => readdirSync(".", { recursive: true }).filter((path) => statSync(path).isFile());
const textOf = (path) => readFileSync(path, "latin1");

beforeEach(() => {
  process.chdir(mkdtempSync(join(tmpdir(), "wgm-")));
  for (const [name, source] of Object.entries(INPUTS)) cpSync(join(HOME, source), name, { recursive: true });
});

afterEach(() => {
  const folder = process.cwd();
  process.chdir(HOME);
  rmSync(folder, { recursive: true });
});

describe("with its readers closed", () => {
  const subcommands = JOB_NAMES.map((name) => aboutJob(name).subcommand);
  const endless = subcommands.filter(({ untilStopped }) => untilStopped).map(({ path }) => path);
  const paths = new Set(subcommands.flatMap(({ path, partOf }) => path ?? partOf ?? []));

  async function heardDuring(path, writeError) {
    const [fitted = firstExample(path), before] = FITTED[path] ?? [];
    const line = fitted instanceof Function ? await fitted() : fitted;
    const simulator = await moduleAfter(before ?? subcommands.find((each) => each.path === path)?.after ?? []);
    const heard = commandsTo(simulator);
    const { status } = await runWgm(`${line} --port sim --yes`, { simulator, writeError });
    return { status, heard };
  }

  test.each([...paths].filter((path) => !endless.includes(path)))("wgm %s does all its work", async (path) => {
    const whole = await heardDuring(path);
    expect(whole.status).toBe(0);
    expect(await heardDuring(path, "EPIPE")).toEqual(whole);
  });

  test.each(["monitor", "wifi watch", "script run examples/scripts/join.bgs --yes"])(
    "wgm %s, which has no end of its own, stops",
    async (line) => {
      const simulator = await moduleAfter(JOINED);
      expect(await runWgm(`${line} --port sim`, { simulator, writeError: "EPIPE" })).toMatchObject({ status: 0 });
    },
  );

  test("a full disk fails the command, but does not stop its work", async () => {
    const whole = await heardDuring("dfu");
    expect(await heardDuring("dfu", "ENOSPC")).toEqual({ ...whole, status: 1 });
  });
});

describe("a file that exists", () => {
  const OLD = "What the user had here.";
  /** These need a service or a ledger. The last test shows that they have no other way to write. */
  const NOT_RUN = /^(ledger|provision|apply|change|serve|simulate|forward|speed|script lsp)\b/;

  /** The examples that name a file or a folder to write, and one line for each option that saves a file. */
  function writingLines(path) {
    const command = COMMANDS.get(path);
    const saves = ({ description }) => /\b(save|write|record)s?\b|stdout/.test(description);
    const examples = [FITTED[path]?.[0] ?? firstExample(path)];
    const options = command.options.filter((option) => /<file/.test(option.flags) && saves(option));
    const takesPlace = command.registeredArguments.some((argument) => /^(file|folder|local)$/.test(argument.name()));
    const writes = takesPlace && [{ description: command.description() }, ...command.registeredArguments].some(saves);
    const without = (long) => examples[0].replace(new RegExp(` ${long} \\S+`), "");
    return [...(writes ? examples : []), ...options.map(({ long }) => `${without(long)} ${long} saved`)];
  }

  const LINES = [...COMMANDS.keys()]
    // A recording is continued, and never replaced.
    .filter((path) => !NOT_RUN.test(path) && path !== "record")
    .flatMap((path) => writingLines(path).map((line) => onSimulator(path, line)));

  test("is met by all the subcommands that are known to write one", () => {
    const known = ["bglib", "decode", "dissector", "doctor", "export", "monitor", "ps", "sd", "survey", "tap"];
    expect(LINES.map((line) => line.split(" ")[0])).toEqual(expect.arrayContaining(known));
  });

  test.each(LINES)("is kept by wgm %s, unless --yes is given", async (line) => {
    const inputs = filesHere();
    await runWgm(line);
    const written = filesHere().filter((path) => !inputs.includes(path));
    expect(written).not.toEqual([]);
    for (const path of written) writeFileSync(path, OLD);
    expect(await runWgm(line)).toMatchObject({ status: 2, stderr: expect.stringContaining("Add --yes") });
    expect(written.filter((path) => textOf(path) !== OLD)).toEqual([]);
    expect(await runWgm(`${line} --yes`)).toMatchObject({ status: 0 });
    // A recording without traffic is not worth the old file.
    const kept = /^tap|--passive/.test(line) ? written : [];
    expect(written.filter((path) => textOf(path) === OLD)).toEqual(kept);
    expect(filesHere().sort()).toEqual([...inputs, ...written].sort());
  });

  test.each([
    "export session.pcapng --to c --out",
    "doctor --capture session.pcapng --bundle",
    "decode session.pcapng --save",
  ])("is never replaced if it is the input of wgm %s, under any of its names", async (line) => {
    const before = textOf("session.pcapng");
    mkdirSync("other");
    linkSync("session.pcapng", "other/name");
    for (const name of ["session.pcapng", "other/../session.pcapng", "other/name"]) {
      const refused = { status: 2, stderr: expect.stringContaining("is an input") };
      expect(await runWgm(`${line} ${name} --yes`)).toMatchObject(refused);
      expect(textOf(name)).toBe(before);
    }
  });

  test("needs no question if it is empty, or holds the very same bytes", async () => {
    writeFileSync("wgm.lua", "");
    for (const _ of ["empty", "same"]) expect(await runWgm("dissector wgm.lua")).toMatchObject({ status: 0 });
    expect(textOf("wgm.lua")).toContain("Proto");
  });

  test("has no other writer to fear, but those of a ledger's own folder and of labels, which only add", () => {
    const folder = join(HOME, "src/cli");
    const writers = readdirSync(folder, { recursive: true })
      .filter((path) => /(?<!test)\.ts$/.test(path) && !/^(station|ledger)\b/.test(path))
      .filter((path) =>
        /\b(writeFile|createWriteStream|copyFile|rename|new Replacement)(Sync)?\(/.test(textOf(join(folder, path))),
      );
    expect(writers.sort()).toEqual(["output-file.ts", "readers.ts", "replace-file.ts"]);
  });
});
