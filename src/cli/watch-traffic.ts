import type { Command } from "commander";
import { onAbort } from "../link/time.ts";
import type { TrafficSource } from "../link/traffic-source.ts";
import { LineTimes } from "./line-times.ts";
import { type OutputOptions, positiveNumber } from "./options.ts";
import { outputLoss } from "./readers.ts";
import { SavedCapture } from "./saved-capture.ts";
import { trafficLine } from "./traffic-lines.ts";

export interface WatchOptions extends OutputOptions {
  duration?: number;
  save?: string;
  yes?: boolean;
}

export function withWatchOptions(command: Command): Command {
  return command
    .option(
      "--save <file.pcapng>",
      "also record it; - streams it to stdout, for Wireshark; passwords are blanked unless --show-secrets",
    )
    .option("--duration <seconds>", "stop after this long", positiveNumber);
}

/** Prints and records a source's traffic from `start` on, until the time is up, Ctrl-C, or a lost port. */
export async function watchTraffic(
  source: TrafficSource & { close(): Promise<void> },
  options: WatchOptions,
  signal: AbortSignal,
  start: () => Promise<void>,
): Promise<void> {
  const saved = options.save ? await SavedCapture.open(options.save, options) : undefined;
  const outlivesReaders = options.duration !== undefined && (options.save ?? "-") !== "-";
  const times = new LineTimes(options);
  let unsaved: unknown;
  let timer: NodeJS.Timeout | undefined;
  const ended = new Promise<unknown>((resolve) => {
    source.traffic.add((traffic) => {
      try {
        saved?.write([traffic]);
      } catch (error) {
        unsaved ??= error;
        resolve(error);
      }
      times.see([traffic]);
      if (options.save !== "-") process.stdout.write(trafficLine(traffic, options, times.add));
    });
    source.ended.add(resolve);
    onAbort(outlivesReaders ? signal : AbortSignal.any([signal, outputLoss()]), () => resolve(undefined));
    // The timer also keeps the process alive beside a simulator that has nothing to do.
    timer = options.duration ? setTimeout(resolve, options.duration * 1000) : setInterval(() => {}, 60_000);
  });
  try {
    await start();
    const failure = await ended;
    if (failure) throw failure;
  } finally {
    clearTimeout(timer);
    // Closing releases the bytes that a framer still holds.
    await source.close();
    if (unsaved) saved?.abandon();
    else saved?.close();
  }
  if (unsaved) throw unsaved;
}
