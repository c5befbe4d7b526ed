import { Failure, isFailure } from "../../protocol/failure.ts";
import { isSecretPsKey } from "../../protocol/ps-keys.ts";
import { describeFinding, quoted } from "../findings.ts";
import { digestOf } from "../ledger/facts.ts";
import { checkNotExpired } from "../profile/certificate-rules.ts";
import type { Path } from "../profile/fields.ts";
import { type Form, formsOf, keyBytes } from "../profile/key-value.ts";
import type { UnitKey } from "../profile/plan.ts";
import { ProfileFiles, type ReadFile, type UnitCertificate } from "../profile/profile-files.ts";
import { holdsSecret } from "../profile/slots.ts";
import { fill, referencesIn } from "../profile/template.ts";
import type { ChangeName } from "./history.ts";
import type { ReadChange } from "./read-change.ts";

/** A change with its files and its secrets, checked before any unit is touched. */
export interface ChangePlan {
  read: ReadChange;
  heading: ChangeName;
  image?: Uint8Array;
  certificates: UnitCertificate[];
  removedCertificates: UnitCertificate[];
  /** In hex. */
  removedFingerprints: string[];
  /** What may be handed on of each file that it uses. */
  files: ReadonlyMap<string, Uint8Array | null>;
  /** Those that fill its keys. */
  secrets: ReadonlyMap<string, string>;
  /** It renews the identity, or uses what only a ledger knows of a unit. */
  needsLedger: boolean;
  warnings: string[];
  /** `columns` has the unit's serial, its MAC and the values of its row. */
  keysFor(columns: Readonly<Record<string, string | undefined>>): UnitKey[];
}

export interface ChangeSupplies {
  secrets: ReadonlyMap<string, string>;
  readFile: ReadFile;
}

/** Gives a refusal of input the place of the field that caused it. */
export async function atField<Result>(read: ReadChange, path: Path, work: () => Result): Promise<Awaited<Result>> {
  try {
    return await work();
  } catch (error) {
    if (!isFailure(error, "input")) throw error;
    throw read.invalid([[path, `${error.message} ${error.advice ?? ""}`.trim()]]);
  }
}

export async function planChange(read: ReadChange, { secrets, readFile }: ChangeSupplies): Promise<ChangePlan> {
  const { name, product, firmware, identity, remove } = read.written;
  const files = new ProfileFiles(readFile);

  async function load(entries: readonly object[] = [], ...path: string[]): Promise<UnitCertificate[]> {
    const all = new Map<string, UnitCertificate>();
    for (const [index, entry] of entries.entries()) {
      if (!("file" in entry)) continue;
      const source = { file: String(entry.file), inRam: false };
      for (const each of await atField(read, [...path, index], () => files.load(source))) all.set(each.sha256, each);
    }
    return [...all.values()];
  }

  const image = firmware && (await atField(read, ["firmware"], () => files.image(firmware.file, firmware.sha256)));
  const certificates = await load(read.written.certificates, "certificates");
  const warnings = [...read.warnings.map(describeFinding), ...[...files.warnings].map((each) => each.join(": "))];
  const removedCertificates = await load(remove?.certificates, "remove", "certificates");
  const removedFingerprints = (remove?.certificates ?? []).flatMap((entry) =>
    "fingerprint" in entry ? entry.fingerprint.toLowerCase() : [],
  );
  for (const certificate of certificates) {
    await atField(read, ["certificates"], () =>
      checkNotExpired({ name }, certificate, "Give a certificate that is valid."),
    );
    if (removedCertificates.some(({ sha256 }) => sha256 === certificate.sha256))
      throw read.invalid([[["remove"], `The certificate of ${certificate.subject} is both added and removed.`]]);
  }

  const steps = (read.written.keys ?? []).map((step, index) => {
    const form = formsOf(step)[0] as Form;
    return { key: read.keys[index] as number, form, template: String(step[form]) };
  });
  const used = new Map<string, string>();
  function keyOf(
    { key, form, template }: (typeof steps)[number],
    columns: Record<string, string | undefined>,
  ): UnitKey {
    const text = fill(template, ({ from, name }) => {
      const value = from === "secret" ? used.get(name) : Object.hasOwn(columns, name) && columns[name];
      if (!value) throw new Failure("input", `Nothing is known of this unit's ${quoted(name)}.`);
      return value;
    });
    return { key, value: keyBytes(key, form, text), secret: isSecretPsKey(key) || holdsSecret(template, read.needs) };
  }
  for (const [index, step] of steps.entries()) {
    const references = referencesIn(step.template);
    for (const { name } of references.filter(({ from }) => from === "secret")) {
      if (!secrets.get(name)) throw read.invalid([[["keys", index], `The secret ${name} has not been given.`]]);
      used.set(name, secrets.get(name) as string);
    }
    if (references.every(({ from }) => from === "secret")) await atField(read, ["keys", index], () => keyOf(step, {}));
  }

  const hashes = [certificates, removedCertificates].map((list) => list.map(({ sha256 }) => sha256));
  const renewal = identity && [identity.days, identity.storeAt];
  // Ledgers and receipts hold this hash, so its parts and their order never change.
  const parts = [name, product, firmware?.sha256.toLowerCase(), hashes, removedFingerprints, read.removedKeys, renewal];
  const change = digestOf(
    "change",
    ...parts,
    steps.map(({ key, form, template }) => [key, form, template]),
  );
  const references = steps.flatMap(({ template }) => referencesIn(template));
  return {
    read,
    heading: { change, name, ...(product && { product }) },
    image,
    certificates,
    removedCertificates,
    removedFingerprints,
    files: files.contents,
    secrets: used,
    needsLedger: identity !== undefined || references.some(({ from, name }) => from === "column" && name !== "mac"),
    warnings,
    keysFor: (columns) => steps.map((step) => keyOf(step, columns)),
  };
}
