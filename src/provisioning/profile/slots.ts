import { columnName } from "../roster/roster.ts";
import type { Path } from "./fields.ts";
import { referencesIn } from "./template.ts";

/** A field whose value can come from columns and secrets. */
export interface Slot {
  path: Path;
  template: string;
  /** A `password` holds nothing but secrets. What is `shown` in records and messages holds none. */
  kind: "password" | "value" | "shown";
  /** It decides which file is read, or what that file must hold. */
  choosesFile?: true;
}

/** The slot of a field, unless the profile leaves that field out. */
export function slotFor(kind: Slot["kind"], template: string | number | undefined, ...path: PropertyKey[]): Slot[] {
  return template === undefined ? [] : [{ kind, template: String(template), path }];
}

export interface Needs {
  secrets: string[];
  /** Free columns that may be stored. A column that the profile does not use is in neither list, and is never stored. */
  publicColumns: string[];
  secretColumns: string[];
  /** Those of them that the profile uses. A roster that was stored or shared cannot supply these. */
  usedSecretColumns: string[];
}

export function needsOf(profile: { secretColumns?: readonly string[] }, slots: readonly Slot[]): Needs {
  const names = (from: string, among: readonly Slot[]): string[] => {
    const references = among.flatMap(({ template }) => referencesIn(template));
    return [...new Set(references.filter((reference) => reference.from === from).map(({ name }) => name))];
  };
  const passwords = slots.filter(({ kind }) => kind === "password");
  const secretColumns = [...new Set([...names("column", passwords), ...(profile.secretColumns ?? []).map(columnName)])];
  const hidden = new Set(["serial", "mac", ...secretColumns]);
  return {
    secrets: names("secret", slots),
    publicColumns: names("column", slots).filter((name) => !hidden.has(name)),
    secretColumns,
    usedSecretColumns: names("column", slots).filter(
      (name) => secretColumns.includes(name) && name !== "serial" && name !== "mac",
    ),
  };
}

export function holdsSecret(template: string, { secretColumns }: Needs): boolean {
  return referencesIn(template).some(({ from, name }) => from === "secret" || secretColumns.includes(name));
}
