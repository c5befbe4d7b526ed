import product from "../../../package.json" with { type: "json" };
import { zip } from "../../archive/zip.ts";
import { report } from "../../device/report.ts";
import { concat } from "../../protocol/bytes.ts";
import { FIRST_USER_KEY } from "../../protocol/ps-keys.ts";
import { utf8 } from "../../protocol/text.ts";
import type { Traffic } from "../../protocol/traffic.ts";
import { pcapngHeader, pcapngPacket } from "../captures/pcapng-writer.ts";
import { quote } from "../health/check.ts";
import { Diagnoser, diagnoseIn } from "../health/diagnose.ts";
import { type Diagnosis, type Finding, findingsOf, type Scope } from "../health/finding.ts";
import type { Recording } from "../recorder.ts";
import { redacted } from "../redact.ts";
import { BUNDLE_FILES, BUNDLE_VERSION, NOTE_LIMIT } from "./format.ts";
import { reportHtml } from "./report-html.ts";

export interface BundleOptions {
  payloads: boolean;
  simulated: boolean;
  /** What the user has to say about the fault. */
  note?: string;
  /** That of the check whose findings the user sees. */
  check?: Scope;
}

export interface Bundle {
  zip: Uint8Array;
  /** What to show the user before it is saved. `text` is the whole of a file that is text. */
  files: { name: string; size: number; holds: string; text?: string }[];
  remarks: string[];
  mac: string | null;
  /** The findings that it opens with, but with their evidence not blanked. */
  diagnosis: Diagnosis;
}

function remarksOn({ payloads, simulated }: BundleOptions): string[] {
  return [
    ...(simulated ? ["This is from a simulated module."] : []),
    "Passwords and private keys are blanked, and so is the content of skipped bytes.",
    `Socket, web, card and bus data, and the user's stored keys, are ${payloads ? "included" : "blanked too"}.`,
    "MAC and IP addresses, network names, host names, user names and certificates are included.",
  ];
}

/** The findings that only the data shows, with their evidence quoted from the blanked frames. */
function lostByBlanking(whole: Diagnosis, blanked: Diagnosis, quoted: Map<number | undefined, Traffic>): Finding[] {
  const all = (diagnosis: Diagnosis): Finding[] => [...findingsOf(diagnosis), ...diagnosis.earlier];
  const kept = new Set(all(blanked).map(({ id }) => id));
  return all(whole)
    .filter(({ id }) => !kept.has(id))
    .map((finding) => ({
      ...finding,
      evidence: finding.evidence.flatMap(({ seq }) => quoted.get(seq) ?? []).map(quote),
    }));
}

function json(value: object): string {
  return `${JSON.stringify(value, undefined, 2)}\n`;
}

/** Everything in it is made from the redacted traffic, so nothing can hold a secret that the capture does not. */
export function makeBundle(recording: Recording, options: BundleOptions): Bundle {
  const whole = diagnoseIn(options.check ?? {}, recording);
  const evidence = new Set(
    [...findingsOf(whole), ...whole.earlier].flatMap((each) => each.evidence.map(({ seq }) => seq)),
  );
  const quoted = new Map<number | undefined, Traffic>();
  const findings = [...(options.check?.findings ?? [])];
  const check = { ...options.check, findings };
  const diagnoser = new Diagnoser(check);
  const packets = [pcapngHeader()];
  for (const traffic of redacted(recording, { payloads: options.payloads })) {
    diagnoser.see(traffic);
    if (evidence.has(traffic.seq)) quoted.set(traffic.seq, traffic);
    packets.push(pcapngPacket(traffic));
  }
  findings.push(...lostByBlanking(whole, diagnoser.conclude(), quoted));
  const diagnosis = diagnoser.conclude();
  const frames = packets.length - 1;
  const state = report(diagnoser.mirror);
  for (const entry of state.psKeys ?? []) {
    if (entry.key >= FIRST_USER_KEY && !options.payloads) Object.assign(entry, { value: "left out", hex: null });
  }
  const remarks = remarksOn(options);
  if (diagnosis.frames < frames)
    remarks.unshift(
      `It holds all ${frames} frames. Its findings and its state are those at frame ${diagnosis.frames}.`,
    );
  const manifest = {
    format: "wgm-support-bundle",
    version: BUNDLE_VERSION,
    created: new Date().toISOString(),
    console: product.version,
    ...options,
    check,
    note: options.note?.trim().slice(0, NOTE_LIMIT) || undefined,
  };
  const contents: [name: string, holds: string, content: string | Uint8Array][] = [
    [BUNDLE_FILES.manifest, "The bundle's version and date, and your note", json(manifest)],
    [BUNDLE_FILES.report, "The findings, for people", reportHtml(diagnosis, state, remarks, manifest)],
    [BUNDLE_FILES.state, "The module's state and the findings, for programs", json({ ...state, diagnosis })],
    [BUNDLE_FILES.capture, `${frames} frames of traffic`, concat(packets)],
  ];
  const files = contents.map(([name, holds, content]) => ({
    name,
    holds,
    ...(typeof content === "string" ? { text: content, bytes: utf8(content) } : { bytes: content }),
  }));
  return {
    zip: zip(files.map(({ name, bytes }) => [name, bytes])),
    files: files.map(({ bytes, ...file }) => ({ ...file, size: bytes.length })),
    remarks,
    mac: state.mac,
    diagnosis: whole,
  };
}
