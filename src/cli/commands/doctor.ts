import type { Command } from "commander";
import { chosenName, nameToCheck } from "../../device/endpoints/server-name.ts";
import type { Mirror } from "../../device/mirror.ts";
import { parseSsid } from "../../device/wifi/ssid.ts";
import { PackedTraffic } from "../../diagnostics/captures/packed-traffic.ts";
import type { CaptureOptions } from "../../diagnostics/captures/read-segments.ts";
import type { Diagnoser } from "../../diagnostics/health/diagnose.ts";
import type { Examination } from "../../diagnostics/health/examine.ts";
import {
  type Examined,
  findingsOf,
  LISTEN_LIMIT_S,
  type Scope,
  scopeOf,
  wantsActiveTests,
} from "../../diagnostics/health/finding.ts";
import { readTarget, type Target } from "../../diagnostics/health/target.ts";
import type { Recording } from "../../diagnostics/recorder.ts";
import { Failure, isFailure } from "../../protocol/failure.ts";
import { hexBytes, integer, trimmedText } from "../../protocol/readers.ts";
import { harmless, utf8 } from "../../protocol/text.ts";
import { formatSize } from "../../protocol/units.ts";
import { confirm, hasTerminal, type PasswordOptions, passwordFrom } from "../ask.ts";
import { readCaptureFile, withCaptureOptions } from "../capture-file.ts";
import { EXIT } from "../exit.ts";
import { runJob } from "../jobs/run-job.ts";
import { withDevice } from "../open-port.ts";
import { examples, type PortOptions, withPasswordOptions, withPortOptions } from "../options.ts";
import { print, say, table } from "../output.ts";
import { writeOutput } from "../output-file.ts";
import { printDiagnosis } from "../print-diagnosis.ts";
import { withTokenOptions } from "../station/options.ts";
import type { KnowledgeOptions, Product } from "../station/product-knowledge.ts";

const ACTIVE_TESTS =
  "To check more, add --join SSID for Wi-Fi and the address, and --target tls://host:port for the layers above them.";

interface DoctorOptions extends PortOptions, PasswordOptions, CaptureOptions, KnowledgeOptions {
  productTarget?: boolean;
  join?: string;
  target?: string;
  serverName?: string;
  nameCheck: boolean;
  certificate?: string;
  listen?: string;
  restart?: boolean;
  capture?: string[];
  bundle?: string;
  includePayloads?: boolean;
  note?: string;
}

interface Outcome extends Examined {
  /** Why the examination ended early. */
  interruption?: Failure;
  scope: Scope;
  diagnoser: Diagnoser;
  /** It is empty for a capture that need not be gone through again. */
  recording: Recording;
}

async function judge(scope: Scope, kept: PackedTraffic): Promise<Pick<Outcome, "scope" | "diagnoser" | "recording">> {
  const { Diagnoser } = await import("../../diagnostics/health/diagnose.ts");
  const diagnoser = new Diagnoser(scope);
  for (const traffic of kept.range()) diagnoser.see(traffic);
  return { scope, diagnoser, recording: { [Symbol.iterator]: () => kept.range() } };
}

/** The target with what the options say of TLS. */
function withTlsOptions(
  target: Target | undefined,
  { serverName, nameCheck, certificate: hex }: DoctorOptions,
): Target | undefined {
  const name = serverName === undefined ? undefined : trimmedText(1, 255)(serverName, "--server-name");
  const hostname = chosenName(name, !nameCheck);
  const certificate = hex === undefined ? undefined : hexBytes(1, 255)(hex, "--certificate");
  if (target?.tls)
    return {
      ...target,
      certificate: certificate ?? target.certificate,
      hostname: nameToCheck(target.host, { hostname: hostname ?? target.hostname }),
    };
  if (hostname) throw new Failure("input", "--server-name and --no-name-check need --target tls://HOST:PORT.");
  if (certificate) throw new Failure("input", "--certificate needs --target tls://HOST:PORT.");
  return target;
}

function targetFrom(options: DoctorOptions, product: Product | undefined): Examination["target"] {
  const { target: text, productTarget } = options;
  if (!productTarget) return withTlsOptions(text === undefined ? undefined : readTarget(text, "--target"), options);
  if (text !== undefined) throw new Failure("input", "Give --target or --product-target, not both.");
  if (!product) throw new Failure("input", "--product-target needs --ledger or --profile.");
  return async (mirror: Mirror) => {
    const { target } = await product.judge(mirror);
    const advice = "Give a profile with a connect test, or name the server with --target.";
    if (!target) throw new Failure("failed", "No server is known for this unit's product.", advice);
    return withTlsOptions(target, options) as Target;
  };
}

async function examinationFrom(options: DoctorOptions, product: Product | undefined): Promise<Examination> {
  const target = targetFrom(options, product);
  const listenMs =
    options.listen === undefined ? undefined : 1000 * integer(1, LISTEN_LIMIT_S)(options.listen, "--listen");
  const ssid = options.join === undefined ? undefined : parseSsid(options.join);
  const join = ssid && {
    ssid,
    password: utf8((await passwordFrom(options, "Password (none for an open network):")) ?? ""),
  };
  return {
    join,
    target,
    listenMs,
    restart: options.restart,
    canChangeSettings: !/^tcp:/i.test(options.port ?? ""),
    mayStartBootloader: options.yes,
  };
}

async function examineModule(options: DoctorOptions, product: Product | undefined): Promise<Outcome> {
  const examination = await examinationFrom(options, product);
  const kept = new PackedTraffic();
  let examined: Examined = { answered: false, failures: [] };
  let interruption: Failure | undefined;
  await withDevice(options, async (device, signal) => {
    device.link.traffic.add((traffic) => kept.push(traffic));
    device.link.banners.add((text) => say(`The server greeted: "${text}"`));
    await device.open();
    try {
      examined = await runJob("examine", device, examination, { signal, progress: say });
    } catch (error) {
      // What was heard up to here is still evidence.
      if (!isFailure(error, "port", "cancelled")) throw error;
      interruption = error;
    }
  });
  const scope = interruption ? { failure: interruption.message, unreached: true } : scopeOf(examined);
  return { ...examined, interruption, ...(await judge(scope, kept)) };
}

/** A bundle gets the findings that it was saved with. Its manifest may come after its traffic, so the traffic is kept. */
async function examineCapture(paths: readonly string[], options: DoctorOptions): Promise<Outcome> {
  if (options.join !== undefined || options.target !== undefined || options.productTarget)
    throw new Failure("input", "--join and --target need a module, not a capture.");
  if (options.listen !== undefined || options.restart)
    throw new Failure("input", "--listen and --restart need a module, not a capture.");
  const kept = new PackedTraffic();
  const plain = await judge({ hearsModule: options.from !== "host" }, kept);
  let keeps = options.bundle !== undefined;
  let saved: Scope | undefined;
  const reading: CaptureOptions = {
    ...options,
    onForm(form) {
      keeps ||= form.includes("bundle");
    },
    onLabel({ check }) {
      saved = check;
    },
  };
  for await (const batch of readCaptureFile(paths, reading)) {
    for (const traffic of batch) {
      plain.diagnoser.see(traffic);
      if (keeps) kept.push(traffic);
    }
  }
  if (saved?.frames !== undefined && saved.frames < kept.length) {
    say(`These are the findings at frame ${saved.frames} of ${kept.length}, where the bundle was saved.`);
    say(`At its end: ${plain.diagnoser.conclude().verdict}`);
  }
  return { answered: true, failures: [], ...(saved ? await judge(saved, kept) : plain) };
}

async function saveBundle(path: string, { recording, scope }: Outcome, options: DoctorOptions): Promise<void> {
  const { makeBundle } = await import("../../diagnostics/bundle/bundle.ts");
  const bundle = makeBundle(recording, {
    payloads: options.includePayloads ?? false,
    note: options.note,
    check: scope,
    simulated: !options.capture && options.port === "sim",
  });
  const listing = table(
    bundle.files.map(({ name, size, holds }) => [name, formatSize(size), holds]),
    "  ",
  );
  for (const line of ["The bundle holds:", ...listing, ...bundle.remarks]) say(line);
  if (hasTerminal()) await confirm(`It will be saved as ${path}.`, options);
  await writeOutput(path, bundle.zip, options);
  say(`Saved ${path}.`);
}

async function examineAny(options: DoctorOptions): Promise<Outcome> {
  const knowsProduct = (options.ledger ?? options.profile) !== undefined;
  const product = knowsProduct
    ? await (await import("../station/product-knowledge.ts")).openProduct(options)
    : undefined;
  try {
    const outcome = await (options.capture
      ? examineCapture(options.capture, options)
      : examineModule(options, product));
    // The diagnoser reads this part of its scope only when it concludes.
    if (product) outcome.scope.product = (await product.judge(outcome.diagnoser.mirror)).report;
    return outcome;
  } finally {
    await product?.close();
  }
}

async function doctor(options: DoctorOptions): Promise<void> {
  const outcome = await examineAny(options);
  const { answered, failures, interruption, diagnoser } = outcome;
  const diagnosis = diagnoser.conclude();
  const problems = findingsOf(diagnosis).filter(({ severity }) => severity === "problem");
  const verdict = harmless(diagnosis.verdict);
  const layers = Object.fromEntries(diagnosis.layers.map(({ layer, status }) => [layer, status]));
  const listenedSeconds = diagnosis.listenedMs === undefined ? null : Math.round(diagnosis.listenedMs / 1000);
  failures.forEach(say);
  printDiagnosis(options, diagnosis);
  print(
    options,
    {
      kind: "summary",
      verdict,
      mac: diagnoser.mirror.identity.mac ?? null,
      problems: problems.length,
      layers,
      listenedSeconds,
      serial: outcome.scope.product?.serial ?? null,
    },
    ["", verdict],
  );
  if (!options.capture && wantsActiveTests(diagnosis)) say(ACTIVE_TESTS);
  if (options.bundle) await saveBundle(options.bundle, outcome, options);
  if (interruption) throw interruption;
  if (!answered && (layers.link === "problem" || problems.length === 0)) process.exitCode = EXIT.noModule;
  else if (diagnosis.tone === "bad") process.exitCode = EXIT.failed;
}

export function doctorCommand(program: Command): void {
  withCaptureOptions(withTokenOptions(withPasswordOptions(withPortOptions(program.command("doctor")))))
    .description("name what is wrong with a module; changes no setting, unless an active test is asked for")
    .option("--join <ssid>", "active test: join this network and get an address")
    .option("--target <host[:port]>", "active test: look the name up and connect; tls://host:port adds a TLS handshake")
    .option("--server-name <name>", "the name that a TLS target's certificate must have; needed for an address")
    .option("--no-name-check", "accept a TLS target's trusted certificate for any name")
    .option("--certificate <fingerprint>", 'the client certificate for a TLS target, as "wgm cert list" prints it')
    .option(
      "--listen <seconds>",
      `listen this long, at most ${LISTEN_LIMIT_S} s, for a fault that shows only now and then`,
    )
    .option("--restart", "active test: restart the module first, which also tells its firmware's version")
    .option(
      "--ledger <place>",
      "compare the unit with what it was given: a ledger's address or folder, or a field file",
    )
    .option("--profile <file>", "compare the unit with a station profile; this needs no secret")
    .option("--product-target", "active test: connect to the server of the product's connect test")
    .option("--capture <file...>", "check a capture or a bundle instead of a module")
    .option("--bundle <file.zip>", "also save a support bundle")
    .option("--note <text>", "what you saw, for the reader of the bundle")
    .option("--include-payloads", "keep the application's own data in the bundle")
    .addHelpText(
      "after",
      examples(
        "wgm doctor --port /dev/ttyUSB0 --bundle support.zip",
        "wgm doctor --port sim --join Workshop --password gecko-demo --target 192.168.1.1:7",
        "wgm doctor --port /dev/ttyUSB0 --ledger field.json --listen 40",
        "wgm doctor --capture support.zip",
      ),
    )
    .action(doctor);
}
