import { writePcapng } from "../../diagnostics/captures/pcapng-writer.ts";
import { redact } from "../../diagnostics/redact.ts";
import { encode } from "../../protocol/codec.ts";
import { summarize } from "../../protocol/describe.ts";
import { Conversation, type Traffic } from "../../protocol/traffic.ts";
import { formatCount, HOUR_MS } from "../../protocol/units.ts";
import { counted, type Place } from "../../script/diagnostic.ts";
import type { Frame } from "../bench.ts";
import { durationOf } from "../duration.ts";
import type { RunFailure } from "../run.ts";
import type { Wear } from "../wear.ts";

const SHOWN_FRAMES = 12;
/** A capture's times start here, so that the time of day is the simulated time. */
const CAPTURE_START = Date.UTC(2000, 0, 1);
/** Figures for a day say little about a run that is shorter than this. */
const LONG_RUN_MS = HOUR_MS;

export interface FailureReport {
  /** Counts from 1. */
  step: number;
  /** The step's line in its scenario. */
  line?: number;
  message: string;
  /** Where the script failed, if it did. */
  script?: Place;
  frames: string[];
  /** The storm that found it, counted from 1. */
  storm?: number;
  /** The files that it was saved in. */
  capture?: string;
  scenario?: string;
}

/** What `wgm test --json` prints for a scenario that could be run. Programs depend on these keys. */
export interface Result {
  file: string;
  name: string;
  outcome: "pass" | "fail";
  simulatedMs: number;
  wear: Wear;
  /** How many storms were run. */
  storms?: number;
  failure?: FailureReport & { simulatedMs: number };
}

export interface BadFile {
  file: string;
  outcome: "error";
  message: string;
}

function maskedTraffic(frames: readonly Frame[]): Traffic[] {
  const conversation = new Conversation();
  const traffic = frames.map(({ at, message }) =>
    conversation.add(
      message.kind === "command" ? "host" : "module",
      { bytes: encode(message), message },
      CAPTURE_START + at,
    ),
  );
  return redact(traffic, { payloads: true });
}

export function captureOf({ frames }: RunFailure): Uint8Array {
  return writePcapng(maskedTraffic(frames));
}

function lastFrames(frames: readonly Frame[]): string[] {
  const traffic = maskedTraffic(frames).slice(-SHOWN_FRAMES);
  return frames.slice(-SHOWN_FRAMES).map(({ at, message: { kind, name, place } }, index) => {
    const source = place ? `  # ${place.file}:${place.line}` : "";
    return `${durationOf(at)} ${kind} ${name} ${summarize(traffic[index] as Traffic, false)}`.trimEnd() + source;
  });
}

export function reportOf(
  { step, simulatedMs, message, scriptFault, frames }: RunFailure,
  line: number | undefined,
): NonNullable<Result["failure"]> {
  return { step: step + 1, line, simulatedMs, message, script: scriptFault?.place, frames: lastFrames(frames) };
}

export function wearInWords({ wear, simulatedMs }: Pick<Result, "wear" | "simulatedMs">): string {
  const figure = (count: number, noun: string, perDay: number): string =>
    counted(count, noun) + (simulatedMs >= LONG_RUN_MS ? ` (${formatCount(perDay)} a day)` : "");
  const writes = figure(wear.flashWrites, "flash write", wear.flashWritesPerDay);
  const attempts = figure(wear.connectionAttempts, "connection attempt", wear.connectionAttemptsPerDay);
  return `${writes}, ${attempts}, ${counted(wear.unclosedEndpoints, "endpoint")} never closed`;
}

export function failureInWords(failure: NonNullable<Result["failure"]>): string[] {
  const { storm, step, line, simulatedMs, message, frames, capture, scenario } = failure;
  return [
    ...(storm ? [`Storm ${storm} made it fail. The shortest scenario that fails too is ${scenario}:`] : []),
    `Step ${step}${line ? ` (line ${line})` : ""}, at ${durationOf(simulatedMs)} of simulated time: ${message}`,
    ...(frames.length > 0 ? ["The last frames:", ...frames.map((frame) => `  ${frame}`)] : []),
    ...(capture ? [`The capture is ${capture}.`] : []),
  ];
}
