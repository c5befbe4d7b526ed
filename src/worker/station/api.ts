import type { Problem } from "../../protocol/failure.ts";
import type { Finding } from "../../provisioning/findings.ts";
import type { Label } from "../../provisioning/label/shapes.ts";
import type { ProductHead } from "../../provisioning/ledger-client/schemas.ts";
import type { AttemptRecord } from "../../provisioning/records/record.ts";
import type { RosterChoice } from "../../provisioning/roster/read-roster.ts";
import type { Lesson } from "../../provisioning/run/teach-sockets.ts";
import type { Tally, Tile } from "../../provisioning/run/tile.ts";

export interface Settings {
  station: string;
  operator: string;
  byScan: boolean;
  /** Simulated units, and a practice ledger of their own. */
  simulated: boolean;
  /** Simulated units use the shared ledger after all, to try a line out. */
  rehearsal: boolean;
  /** How many rows to hold of a shared ledger, as typed. Empty leaves it to the station. */
  reserve: string;
  sound: boolean;
  /** A shared ledger's product to run. Empty runs the station's own profile. */
  product: string;
  /** The id of one of the product's rosters. Empty takes them one after the other. */
  productRoster: string;
  labels: keyof typeof LABEL_OUTPUTS;
}

export const LABEL_OUTPUTS = { browser: "The browser's printer", zpl: "ZPL files" } as const;
/** Only the page itself can print, or save a file. */
export type PagePrinter = (label: Label, output: Settings["labels"]) => Promise<void>;
/** `open` has a PIN, which has been given in this tab. */
export type LockState = "none" | "locked" | "open";

export interface SocketsView {
  /** It is 0 if they have never been taught. */
  count: number;
  /** The socket of each port, where that is known. */
  numbers: Record<string, number>;
  /** The ports whose socket is not known. */
  unknown: string[];
  /** The sockets whose port is not known. */
  open: number[];
}

export type LedgerKind = "own" | "practice" | "shared";

export interface LineMembership {
  /** A shared ledger answers at the page's own address. */
  served: boolean;
  /** The names under which the page has joined, and has signed in. */
  station?: string;
  admin?: string;
}

export interface SetupView extends PlanView {
  line: LineMembership;
  /** The one that runs, records and claims are in. */
  ledger: LedgerKind;
  lock: LockState;
  /** A sound setup can be published by a browser that may not run it. */
  whyNoRun?: string;
}

export interface PlanView {
  settings: Settings;
  profile: string;
  /** Known once the profile is sound by itself. */
  name?: string;
  version?: number;
  hash?: string;
  /** The chosen product, once the station has it. `profile` and `roster` are then the product's. */
  product?: ProductHead;
  label?: { scanBack: boolean };
  /** What the browser never keeps, and has not been given since the page was loaded. */
  missing: { secrets: string[]; files: string[]; roster?: { name: string; columns: string[] } };
  files: { name: string; size: number; sha256: string }[];
  fileCount: number;
  roster?: { name: string; size: number; warnings: readonly Finding[]; head: string[]; firstRows: string[][] };
  secrets: { name: string; given: boolean }[];
  errors: readonly Finding[];
  warnings: readonly Finding[];
  /** Why it makes no plan. */
  why?: string;
}

export type RosterSource = ({ file: File } & RosterChoice) | { text: string } | { range: string; firstMac: string };

export interface RunView {
  phase: "stopped" | "running" | "stopping";
  /** `hold` says why the unit of `last` must not ship, although it has passed. */
  tiles: (Tile & { last?: AttemptRecord; hold?: string })[];
  tally?: Tally;
  nextToScan?: string;
  halted?: Problem;
  /** What the start of the run had to say. */
  notes: readonly string[];
  sockets?: SocketsView;
  /** While the sockets are being taught. */
  lesson?: Lesson;
  /** Count up with each record, so that the page knows when to sound and to read the ledger again. */
  passes: number;
  others: number;
}

export const SIMULATED_KINDS = { good: "Good", weak: "Weak signal", erased: "Erased MAC" } as const;
export type SimulatedKind = keyof typeof SIMULATED_KINDS;

/** What a person can choose about a roster's file. */
export interface RosterChoices {
  /** Undefined for a text file. */
  sheets?: string[];
  /** Of a text file that needs a code page. */
  sample?: Uint8Array;
}
