import { fromBase64, toBase64 } from "../../protocol/bytes.ts";
import { Failure } from "../../protocol/failure.ts";
import { quoted } from "../findings.ts";
import { bySerial, type Fact, stampAfter } from "../ledger/facts.ts";
import type { Ledger } from "../ledger/ledger.ts";
import { type Standing, whyNotShip } from "../ledger/standing.ts";
import type { AttemptRecord } from "../records/record.ts";
import { readPasses } from "../records/search.ts";
import { serialKey } from "../roster/roster.ts";
import type { Identity } from "../run/unit.ts";
import { type ChangeName, isFor } from "./history.ts";
import { type KnownUnit, knownUnit, productOf } from "./known-unit.ts";
import type { ChangeNote, Renewal } from "./note.ts";

/** Signs a new certificate with the subject and the public key of an old one. A signer needs the private key for its request. */
export type Renewer = (certificate: Uint8Array, unit: KnownUnit, privateKey?: Uint8Array) => Promise<Uint8Array>;

/** Who knows the units that a change is for: a ledger, or the list of units in a package. */
export interface Register {
  /** Refuses a unit that the change is not for. */
  find(shown: Identity): Promise<KnownUnit>;
  note?(unit: KnownUnit, note: Omit<ChangeNote, keyof ChangeName>): Promise<void>;
  /** The certificate is on record before anyone gets it, so that it can be revoked. */
  renew?(unit: KnownUnit, replaces: string, privateKey?: Uint8Array): Promise<Renewal>;
}

/** A tag beside a stranger's MAC was copied there, and proves nothing. */
export function checkIsUnit(unit: KnownUnit | undefined, { mac, tag }: Identity, where: string): KnownUnit {
  if (unit && (mac === null || unit.macs.includes(mac))) return unit;
  const why =
    tag === null ? "It has no station's tag." : unit ? `Its tag is that of ${unit.serial}, but its MAC is not.` : "";
  const message = `${mac ?? "This unit"} is not among the units of ${where}. ${why}`.trim();
  throw new Failure("refused", message, "Nothing was changed. Check that the change is meant for this unit.");
}

export interface LedgerRegister extends Required<Pick<Register, "find" | "note">>, Pick<Register, "renew"> {
  /** All that the change is for, and that may ship. */
  units(): AsyncIterable<KnownUnit>;
}

export function ledgerRegister(ledger: Ledger, heading: ChangeName, by: string, renewer?: Renewer): LedgerRegister {
  let serials: Promise<Map<string, string>> | undefined;

  /** A unit, or else why the change is not for it. */
  function unitOf(pass: AttemptRecord, facts: Fact[]): KnownUnit | string {
    const product = productOf(pass);
    if (isFor(heading, product)) return knownUnit(facts, pass, heading.change);
    return `The change is for ${quoted(heading.product ?? "")}, and ${pass.unit.serial} is ${product ? quoted(product) : "of no named product"}.`;
  }

  /** The same for each of these standings. `facts` are at least those of their serials. */
  async function unitsOf(standings: readonly Standing[], facts: readonly Fact[]): Promise<(KnownUnit | string)[]> {
    const factsOf = bySerial(facts);
    const passes = standings.flatMap(({ state, record }) => (state === "may-ship" && record) || []);
    const units = await readPasses(ledger, passes, (pass) =>
      unitOf(pass, factsOf.get(serialKey(pass.unit.serial ?? "")) ?? []),
    );
    return standings.map(
      (standing) =>
        whyNotShip(standing) ??
        units.get(standing.record ?? "") ??
        `The ledger lacks the record of ${standing.serial}.`,
    );
  }

  const note: LedgerRegister["note"] = async (unit, body) => {
    const { serial, tag } = unit;
    // It names what was known when the unit was looked up. A pass that has come since may have undone the change.
    const stamp = { ...stampAfter([]), knew: unit.knew };
    if (!(await ledger.noteChange({ ...stamp, serial, tag, by, kind: "change", ...heading, ...body })))
      throw new Failure(
        "failed",
        `The ledger no longer knows ${serial}.`,
        "If it was restored, import every station's copy.",
      );
    unit.knew = [stamp.id];
  };

  async function renew(unit: KnownUnit, replaces: string, privateKey?: Uint8Array): Promise<Renewal> {
    const old = fromBase64(unit.identity?.certificate ?? "");
    const renewal = { certificate: toBase64(await (renewer as Renewer)(old, unit, privateKey)), replaces };
    await note(unit, { stage: "issued", renewal });
    return renewal;
  }

  return {
    note,
    renew: renewer && renew,
    async find(shown) {
      serials ??= ledger.claims().then((claims) => new Map(claims.map(({ tag, serial }) => [tag, serial])));
      const serial = (await serials).get(shown.tag ?? "");
      const [standing] = serial === undefined ? [] : await ledger.standings([serial]);
      const [unit] =
        standing?.tag === shown.tag ? await unitsOf([standing], await ledger.facts([standing.serial])) : [];
      if (typeof unit === "string") throw new Failure("refused", unit, "Nothing was changed.");
      return checkIsUnit(unit, shown, "this ledger");
    },
    async *units() {
      const facts = await ledger.facts();
      for (const unit of await unitsOf(await ledger.standings(), facts)) if (typeof unit !== "string") yield unit;
    },
  };
}
