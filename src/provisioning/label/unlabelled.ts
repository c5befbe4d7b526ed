import type { LabelPrint } from "../ledger/facts.ts";
import { isPass } from "../ledger/facts.ts";
import type { Claim, Ledger } from "../ledger/ledger.ts";
import type { Profile } from "../profile/schema.ts";

/** Of the units for which no print is noted, so many of the newest are looked into. The others passed before there was a label. */
const NEWEST = 200;

/** The printer has taken it, and it was scanned back if the profile asks for that. */
export function isChecked({ problem, digest, sentAt, scannedAt }: LabelPrint, { label }: Profile): boolean {
  if (scannedAt !== undefined) return true;
  // A print without a digest was noted by a release that did not note when it was sent.
  return !label?.scanBack && problem === undefined && (sentAt !== undefined || digest === undefined);
}

/** Why a unit that has passed lacks a checked label, if it does. The last print counts, since it replaces those before it. */
export function whyUnlabelled({ labels }: Claim, profile: Profile): string | undefined {
  const print = labels?.at(-1);
  if (!print) return "No label was printed for it.";
  if (isChecked(print, profile)) return undefined;
  if (print.problem !== undefined) return print.problem;
  return profile.label?.scanBack ? "Its label was not scanned back." : "The printer did not take its label.";
}

export interface Unlabelled {
  serial: string;
  why: string;
}

/** The units of this product that may ship, and lack a checked label. In a shared ledger, only those of this station. */
export async function unlabelledUnits(
  { ledger: { own: ledger, line } }: { ledger: Ledger },
  { profile, hash }: { profile: Profile; hash: string },
): Promise<Unlabelled[]> {
  if (!profile.label) return [];
  const passed = (await ledger.claims()).filter(
    (claim) => claim.state === "passed" && claim.hold === undefined && line.answersFor(claim),
  );
  const bare = passed.filter(({ labels }) => !labels?.length).sort((one, other) => other.at.localeCompare(one.at));
  const facts = bare.length > 0 ? await ledger.facts(bare.slice(0, NEWEST).map(({ serial }) => serial)) : [];
  const owed = new Set(facts.filter((fact) => isPass(fact) && fact.basis.hash === hash).map(({ serial }) => serial));
  return passed
    .filter(({ serial, labels }) => owed.has(serial) || labels?.at(-1)?.product === profile.product)
    .flatMap((claim) => {
      const why = whyUnlabelled(claim, profile);
      return why === undefined ? [] : [{ serial: claim.serial, why }];
    })
    .sort((one, other) => one.serial.localeCompare(other.serial, "en", { numeric: true }));
}
