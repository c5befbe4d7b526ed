import type { Command } from "commander";
import { askMac } from "../../device/connection/same-module.ts";
import type { Device } from "../../device/device.ts";
import { SIZE_LIMIT } from "../../diagnostics/recording/folder.ts";
import { FolderRecorder } from "../../diagnostics/recording/folder-recorder.ts";
import { openAgain } from "../../diagnostics/recording/open-again.ts";
import { sampleSignal } from "../../diagnostics/recording/sample-signal.ts";
import { Tap } from "../../link/tap.ts";
import { onAbort } from "../../link/time.ts";
import type { TrafficSource } from "../../link/traffic-source.ts";
import { DEFAULT_LINE } from "../../link/transport.ts";
import { Failure, ignoring } from "../../protocol/failure.ts";
import { dateAndTime } from "../../protocol/time-of-day.ts";
import { formatCount, formatSize, MIB } from "../../protocol/units.ts";
import { interruption } from "../exit.ts";
import { deviceOn, transportFor } from "../open-port.ts";
import { baudOption, examples, type OutputOptions, positiveNumber, wholeNumber } from "../options.ts";
import { print, say } from "../output.ts";
import { folderToWrite } from "../recorded-folder.ts";
import { canChangePlaces, steadyPath } from "../station/steady-path.ts";

interface RecordOptions extends OutputOptions {
  port?: string;
  host?: string;
  module?: string;
  baud?: number;
  rtscts?: boolean;
  limit: number;
  includePayloads?: boolean;
  sampleSignal?: number;
  duration?: number;
}

interface Wire {
  source: TrafficSource & { open(): Promise<void> };
  /** A tap has none. */
  device?: Device;
  release(): Promise<void>;
}

/** An adapter that comes back may get another number, and a neighbour may get its old one. Its USB socket stays. */
function steady(port: string): string {
  return canChangePlaces(port) ? steadyPath(port) : port;
}

async function wireFor(options: RecordOptions): Promise<Wire> {
  const { baud = DEFAULT_LINE.baudRate, rtscts } = options;
  const sides = (["host", "module"] as const).filter((side) => options[side]);
  if (sides.length === 0) {
    const port = (options.port ?? process.env.WGM_PORT)?.trim();
    if (!port) throw new Failure("input", "No port is given.", "Add --port, or for a tap --host and --module.");
    const { device, release } = await deviceOn(steady(port), { baud, rtscts });
    return { source: device.link, device, release };
  }
  if (options.port || options.host === options.module)
    throw new Failure("input", "Give either --port, or --host and --module, each with a port of its own.");
  if (options.sampleSignal) throw new Failure("input", "A tap cannot send, so it cannot sample the signal.");
  const ears = await Promise.all(
    sides.map(async (likely) => ({ likely, ...(await transportFor(steady(options[likely] as string))) })),
  );
  const tap = new Tap(ears, { ...DEFAULT_LINE, baudRate: baud }, options.baud === undefined);
  return { source: tap, release: () => tap.close() };
}

function report(text: string): void {
  say(`${dateAndTime(Date.now())} ${text}`);
}

/** Ends with the failure if the port is lost, and without one if the signal aborts. */
function untilLost({ ended }: TrafficSource, signal: AbortSignal): Promise<Failure | undefined> {
  const stops: (() => void)[] = [];
  return new Promise<Failure | undefined>((resolve) => {
    stops.push(
      ended.add(resolve),
      onAbort(signal, () => resolve(undefined)),
    );
  }).finally(() => {
    for (const stop of stops) stop();
  });
}

async function listen(
  { source, device }: Wire,
  recorder: FolderRecorder,
  options: RecordOptions,
  signal: AbortSignal,
): Promise<void> {
  const mayAsk = options.sampleSignal ? device : undefined;
  let trouble: string | undefined;
  source.traffic.add((traffic) => recorder.heard(traffic));
  source.ended.add(() => recorder.ended());
  recorder.changed.add((status) => {
    if (status.trouble !== trouble) report(status.trouble ?? "The recording goes on.");
    trouble = status.trouble;
  });
  function begin(): void {
    recorder.began(device?.link.serialSettings);
    if (mayAsk) void askMac(mayAsk, signal).catch(ignoring("port", "cancelled", "rebooted"));
  }
  await source.open();
  say(`Recording. ${mayAsk ? "Only the MAC and the signal are asked for." : "Nothing is sent."} Ctrl-C stops.`);
  begin();
  if (mayAsk) void sampleSignal(() => mayAsk, recorder, (options.sampleSignal as number) * 1000, signal);
  for (;;) {
    const loss = await untilLost(source, signal);
    if (!loss) return;
    report(`${loss.message} A gap begins, until the port is back.`);
    if (!(await openAgain(() => source.open(), signal))) return;
    begin();
    report("The port is back.");
  }
}

async function record(path: string, options: RecordOptions): Promise<void> {
  const end = new AbortController();
  onAbort(interruption(), () => end.abort());
  const wire = await wireFor(options);
  const folder = await folderToWrite(path);
  // A terminal that was closed is no reason to stop.
  const stayOn = (): void => {};
  process.on("SIGHUP", stayOn);
  const timer = options.duration ? setTimeout(() => end.abort(), options.duration * 1000) : undefined;
  try {
    const payloads = options.includePayloads ?? false;
    const recorder = await FolderRecorder.start(folder, { limit: options.limit * MIB, payloads });
    await listen(wire, recorder, options, end.signal).finally(() => wire.release().then(() => recorder.stop()));
    const { frames, size } = recorder.status;
    print(
      options,
      { frames, bytes: size },
      `Recorded ${formatCount(frames)} frames. ${path} holds ${formatSize(size)}.`,
    );
  } finally {
    end.abort();
    clearTimeout(timer);
    process.off("SIGHUP", stayOn);
    await wire.release();
    folder.release();
  }
}

export function recordCommand(program: Command): void {
  const baud = baudOption();
  baud.description = "baud rate; 115200 if left out, and a tap searches for it";
  program
    .command("record")
    .description("record a unit's traffic into a folder for days, through lost links; it only listens")
    .argument("<folder>", "an empty folder, or a recording to continue")
    .option("--port <port>", "a serial path, tcp://host:port, rfc2217://host:port, or sim (env: WGM_PORT)")
    .option("--host <port>", "for a tap: the adapter on the wire that the host sends on")
    .option("--module <port>", "for a tap: the adapter on the module's wire")
    .addOption(baud)
    .option("--rtscts", "use hardware flow control")
    .option(
      "--limit <MiB>",
      "the folder's size limit; the oldest quiet traffic is dropped first",
      wholeNumber(SIZE_LIMIT.least / MIB, SIZE_LIMIT.most / MIB),
      SIZE_LIMIT.usual / MIB,
    )
    .option("--include-payloads", "keep the application's data; secrets are still masked")
    .option("--sample-signal <seconds>", "ask the module for its signal this often", wholeNumber(1, 86_400))
    .option("--duration <seconds>", "stop after this long", positiveNumber)
    .option("--json", "print the result as one JSON object")
    .addHelpText(
      "after",
      examples(
        "wgm record week --port /dev/ttyUSB0 --sample-signal 60",
        "wgm record week --host /dev/ttyUSB0 --module /dev/ttyUSB1 --limit 200",
      ),
    )
    .action(record);
}
