import { Failure, messageOf } from "../../protocol/failure.ts";
import { quoted } from "../findings.ts";
import type { LabelPrint } from "../ledger/facts.ts";
import { digestOf } from "../ledger/facts.ts";
import type { Ledger } from "../ledger/ledger.ts";
import { whyNotShip } from "../ledger/standing.ts";
import type { Profile } from "../profile/schema.ts";
import { fill } from "../profile/template.ts";
import type { UnitFacts } from "../records/record.ts";
import { serialKey } from "../roster/roster.ts";
import { randomId } from "../run/tag.ts";
import { layOut } from "./layout.ts";
import type { LabelSettings } from "./settings.ts";
import type { Label } from "./shapes.ts";

export interface LabelPrinter {
  name: string;
  /** Ends when the label has been handed over. No printer says whether paper came out. */
  print(label: Label): Promise<void>;
}

export interface LabelJob {
  profile: Profile;
  ledger: Ledger;
  printer: LabelPrinter;
  station: string;
  operator: string;
}

export interface PrintedLabel {
  serial: string;
  print: LabelPrint;
  /** Whether a scanner reads this text from it. */
  hasCode(text: string): boolean;
  noteScanned(): Promise<void>;
}

type LabelledUnit = Pick<UnitFacts, "serial" | "tag" | "mac" | "values"> & { simulated?: boolean };

/** The label shows what the unit was given, whatever the roster says by now. */
function labelOf(settings: LabelSettings, { serial, mac, values, simulated }: LabelledUnit): Label {
  const known = new Map(Object.entries({ ...values, serial, mac }));
  return layOut(settings, { serial: serial as string, simulated }, (template) =>
    fill(template, ({ name }) => {
      const value = known.get(name);
      if (!value) throw new Failure("input", `The label needs the ${name} of ${serial}, and the unit has none.`);
      return value;
    }),
  );
}

async function note({ ledger }: LabelJob, unit: LabelledUnit, print: LabelPrint): Promise<void> {
  if (!(await ledger.noteLabel({ serial: unit.serial as string, tag: unit.tag as string, print })))
    throw new Failure("refused", `${unit.serial} must not be shipped, so it gets no label.`);
}

function printed(job: LabelJob, unit: LabelledUnit, label: Label, print: LabelPrint): PrintedLabel {
  return {
    serial: label.serial,
    print,
    // A scanner types like a keyboard, so Caps Lock changes the case of its letters.
    hasCode: (text) => label.codes.some((code) => serialKey(code.trim()) === serialKey(text.trim())),
    noteScanned: () => note(job, unit, { ...print, scannedAt: new Date().toISOString() }),
  };
}

/** The ledger decides whether the unit may have a label, and notes it first. */
export async function printLabel(job: LabelJob, unit: LabelledUnit, reason?: string): Promise<PrintedLabel> {
  const { profile, printer, station, operator } = job;
  const label = labelOf(profile.label as LabelSettings, unit);
  const print: LabelPrint = {
    id: randomId(),
    at: new Date().toISOString(),
    station,
    operator,
    product: profile.product as string,
    printer: printer.name,
    digest: digestOf(label),
    ...(reason && { reason }),
  };
  await note(job, unit, print);
  await printer.print(label).catch(async (error) => {
    await note(job, unit, { ...print, problem: messageOf(error) });
    throw error;
  });
  const sent = { ...print, sentAt: new Date().toISOString() };
  await note(job, unit, sent);
  return printed(job, unit, label, sent);
}

/** The unit's last label, unless the printer refused it, or a new one would say something else. */
export async function lastLabel(job: LabelJob, unit: LabelledUnit): Promise<PrintedLabel | undefined> {
  const [claim] = await job.ledger.claims({ serial: unit.serial as string });
  const print = claim?.labels?.at(-1);
  const label = labelOf(job.profile.label as LabelSettings, unit);
  if (!print || print.problem !== undefined || (print.digest ?? digestOf(label)) !== digestOf(label)) return undefined;
  return printed(job, unit, label, print);
}

/** The unit as its last pass has left it. It is refused unless that unit may ship as this product. */
async function shippableUnit({ profile, ledger }: LabelJob, serial: string): Promise<LabelledUnit> {
  if (!profile.label) throw new Failure("input", "The profile has no label.");
  const [standing] = await ledger.standings([serial]);
  if (!standing) throw new Failure("input", `No unit has the serial ${quoted(serial)}.`);
  const why = whyNotShip(standing);
  if (why !== undefined) throw new Failure("refused", `${standing.serial} gets no label. ${why}`);
  const record = await ledger.record(standing.record as string);
  if (!record || record.profile.product !== profile.product)
    throw new Failure(
      "refused",
      `${standing.serial} did not pass as ${profile.product}.`,
      "Use the label of its own product.",
    );
  return { ...record.unit, tag: standing.tag };
}

export async function reprintLabel(job: LabelJob, serial: string, reason: string): Promise<PrintedLabel> {
  const { ledger } = job;
  if (!reason.trim()) throw new Failure("input", "Say why the label is printed again.");
  const unit = await shippableUnit(job, serial.trim()).finally(() => {
    // A station's copy may not know that the unit has failed elsewhere since, or that it is held.
    if (ledger.line.isOffline())
      throw new Failure("failed", "A reprint needs the ledger.", "Try again when it is back.");
  });
  return printLabel(job, unit, reason.trim());
}

/** Takes the scan of a label that was printed earlier for one of these units, and gives that unit's serial. */
export async function scanEarlierLabel(job: LabelJob, serials: readonly string[], text: string): Promise<string> {
  for (const serial of serials) {
    const label = await lastLabel(job, await shippableUnit(job, serial));
    if (!label?.hasCode(text)) continue;
    await label.noteScanned();
    return serial;
  }
  throw new Failure(
    "input",
    `${quoted(text.trim())} is on no label that waits for its scan.`,
    "Print the label again.",
  );
}

export async function scanBack(printed: PrintedLabel, text: string): Promise<void> {
  if (!printed.hasCode(text))
    throw new Failure(
      "input",
      `${quoted(text.trim())} is not on the new label.`,
      "Scan the barcode that names the unit.",
    );
  await printed.noteScanned();
}
