import type { Transfer } from "../device/job.ts";
import type { Mirror } from "../device/mirror.ts";
import type { BundleLabel } from "../diagnostics/bundle/format.ts";
import type { Mark, TimeSpan } from "../diagnostics/timeline.ts";
import type { Jobs } from "../jobs/catalogue.ts";
import type { RunningWork } from "../jobs/runner.ts";
import type { TapStatus } from "../link/tap.ts";
import type { LineSettings } from "../link/transport.ts";
import type { Problem } from "../protocol/failure.ts";
import type { Message, Sender } from "../protocol/messages.ts";
import type { FaultName } from "../simulator/faults.ts";
import type { Basis, LastChanges } from "./basis.ts";
import type { READINGS } from "./readings.ts";

// All that crosses between the page and the worker.

export type Target = { kind: "simulator"; index?: number } | { kind: "serial"; label: string };

export interface ConnectChoices {
  /** With `false`, no `system_sync` is sent. */
  sync?: boolean;
  /** Only a module with one of these MACs will do, if any is given. */
  macs?: readonly string[];
  /** Opens a plain terminal, and sends nothing. */
  terminal?: boolean;
}

export interface CaptureStatus {
  name: string;
  length: number;
  /** Those that the buttons step through. */
  marks: Mark[];
  span: TimeSpan;
  /** Without times, the axis counts frames. */
  isTimed: boolean;
  bundle?: BundleLabel;
  /** Why it may not be all that the file was meant to hold. */
  warning?: string;
  /** What the file was read as. */
  form?: string;
  /** What was found out or left out on the way, such as a baud rate. */
  notes: string[];
  /** It is false for bare bytes of a host. */
  hearsModule: boolean;
}

export interface LinkStatus {
  phase:
    | "idle"
    | "connecting"
    | "connected"
    | "lost"
    | "reconnecting"
    | "opening"
    | "replay"
    | "listening"
    | "terminal";
  target?: Target;
  serialSettings?: LineSettings;
  /** The MACs by which the chosen module is known again: its present one, and the stored one if that differs. */
  macs?: readonly string[];
  /** Why the link was lost, or could not be made. */
  problem?: Problem;
  /** With a problem: the module on this port is known to have no firmware. */
  uploadWasCutOff?: boolean;
  /** While a capture is opening, and once it is open. */
  loading?: Transfer;
  capture?: CaptureStatus;
  /** While listening to a product. It stays when an adapter is lost, and `problem` then says so. */
  tap?: TapStatus;
}

export interface SimulatorStatus {
  faults: FaultName[];
  pluggedIn: boolean;
}

export interface RowText {
  summary: string;
  hex: string;
}

/** A line of the traffic log. It holds only strings and numbers, which are cheap to copy between threads. */
export interface LogRow extends RowText {
  id: number;
  at: number | undefined;
  /** A note is the console's own remark, such as that the link was lost. */
  kind: Message["kind"] | "junk" | "note";
  from?: Sender;
  name: string;
  failed?: boolean;
  /** The row of the command that this answers, or of the response to this command. */
  pair?: number;
  latencyMs?: number;
  /** The text without its mask. A private key has none. */
  unmasked?: RowText;
  /** The line of a running script that sent this command. */
  source?: { file: string; line: number };
}

export const LOG_LIMIT = 200_000;

export interface Update {
  link?: LinkStatus;
  /** The parts that have changed. */
  mirror?: Partial<Mirror>;
  simulator?: SimulatorStatus;
  /** The runner's whole list, when it has changed. */
  running?: readonly RunningWork[];
  /** The latest progress of running jobs, by id. */
  progress?: Record<number, unknown>;
  changes?: LastChanges;
  /** What the results of the jobs that have just ended rest on, by id. */
  ended?: Record<number, Basis>;
  /** The rows sent so far are void. */
  clearLog?: true;
  /** What a plain terminal has received. */
  terminal?: Uint8Array[];
  rows: LogRow[];
  /** Rows that were given up because the page did not take them. */
  dropped: number;
}

type Procedures = Jobs & typeof READINGS;
export type ProcedureName = keyof Procedures;
export type InputOf<Name extends ProcedureName> = Parameters<Procedures[Name]>[1];
export type OutputOf<Name extends ProcedureName> = Awaited<ReturnType<Procedures[Name]>>;
/** Whether the job's result is about an input that stays on the screen. */
export type DependsOnInput<Name extends ProcedureName> = Procedures[Name] extends {
  about: { dependsOn: readonly (infer Each)[] };
}
  ? "input" extends Each
    ? true
    : false
  : false;
export type ProgressOf<Name extends ProcedureName> = Parameters<
  NonNullable<NonNullable<Parameters<Procedures[Name]>[2]>["progress"]>
>[0];
