import type { Job } from "../device/job.ts";
import { reduce, UNKNOWN } from "../device/mirror.ts";
import type { Bundle, BundleOptions } from "../diagnostics/bundle/bundle.ts";
import { writePcapng } from "../diagnostics/captures/pcapng-writer.ts";
import type { ComparedRow } from "../diagnostics/compare.ts";
import type { Excerpt, ExcerptRequest } from "../diagnostics/conversations/excerpt.ts";
import type { Diagnoser } from "../diagnostics/health/diagnose.ts";
import type { Diagnosis, Scope } from "../diagnostics/health/finding.ts";
import { OutageFinder, type OutageReport } from "../diagnostics/outages/report.ts";
import type { Recording } from "../diagnostics/recorder.ts";
import { redacted } from "../diagnostics/redact.ts";
import { pause } from "../link/time.ts";
import { Failure } from "../protocol/failure.ts";
import { harmless } from "../protocol/text.ts";
import type { Judgement } from "../provisioning/field/judge-unit.ts";
import { loadCapture } from "./load-capture.ts";

/** So that a long recording keeps neither the link nor a cancel waiting. */
const FRAMES_BETWEEN_PAUSES = 10_000;

async function goThrough(
  recording: Recording,
  reader: Pick<Diagnoser, "see">,
  signal: AbortSignal | undefined,
): Promise<void> {
  for (const traffic of recording) {
    reader.see(traffic);
    if (traffic.seq % FRAMES_BETWEEN_PAUSES === 0) await pause(0, signal);
  }
}

async function diagnose(recording: Recording, scope: Scope, { signal }: Job): Promise<Diagnosis> {
  const { Diagnoser } = await import("../diagnostics/health/diagnose.ts");
  const diagnoser = new Diagnoser(scope);
  await goThrough(recording, diagnoser, signal);
  return diagnoser.conclude();
}

/** Holds the module, as it was after so many `frames`, against a field file or a profile. */
async function product(
  recording: Recording,
  { files, frames = Number.POSITIVE_INFINITY }: { files: File[]; frames?: number },
  { signal }: Job,
): Promise<Judgement> {
  const { judgeUnit, knowledgeIn } = await import("./product-files.ts");
  const knowledge = await knowledgeIn(files);
  let mirror = UNKNOWN;
  let left = frames;
  const see: Diagnoser["see"] = (traffic) => {
    if (left-- > 0) mirror = reduce(mirror, traffic);
  };
  await goThrough(recording, { see }, signal);
  return judgeUnit(mirror, knowledge, Date.now());
}

async function outages(recording: Recording, _input: undefined, { signal }: Job): Promise<OutageReport> {
  const finder = new OutageFinder();
  await goThrough(recording, finder, signal);
  return finder.conclude(recording.ending);
}

async function conversation(recording: Recording, request: ExcerptRequest, { signal }: Job): Promise<Excerpt> {
  const { ExcerptFinder } = await import("../diagnostics/conversations/excerpt.ts");
  const finder = new ExcerptFinder(request);
  await goThrough(recording, finder, signal);
  return finder.conclude();
}

async function bundle(recording: Recording, options: BundleOptions, _job: Job): Promise<Bundle> {
  return (await import("../diagnostics/bundle/bundle.ts")).makeBundle(recording, options);
}

async function captureFile(recording: Recording, _input: undefined, _job: Job): Promise<Uint8Array> {
  return writePcapng(redacted(recording, { payloads: true, skipped: true }));
}

/** `a` is the recording, or so many `frames` of it, and `b` the file. */
async function compare(
  recording: Recording,
  { file, frames }: { file: File; frames?: number },
  { signal }: Job,
): Promise<{ rows: ComparedRow[]; summary: string }> {
  const { replay, messages } = await loadCapture([file], "module", { signal });
  if (messages === 0)
    throw new Failure(
      "input",
      `${harmless(file.name)} holds no BGAPI message.`,
      "Choose a support bundle or a capture.",
    );
  const { Comparison, summarizeRows } = await import("../diagnostics/compare.ts");
  const comparison = new Comparison(frames);
  await goThrough(recording, comparison.a, signal);
  await goThrough(replay.upTo(replay.length), comparison.b, signal);
  const rows = comparison.rows();
  return { rows, summary: summarizeRows(rows) };
}

/** These take the recorded traffic in place of a device, so they also work on a capture, or once the link is gone. */
export const READINGS = { diagnose, product, outages, conversation, bundle, captureFile, compare };

/** These take all that was recorded, and the others only the last connection. */
export const EXTENTS: Partial<Record<keyof typeof READINGS, "all connections">> = { captureFile: "all connections" };
