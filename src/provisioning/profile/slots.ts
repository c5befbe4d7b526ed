import { isSecretPsKey } from "../../protocol/ps-keys.ts";
import { columnName } from "../roster/roster.ts";
import { formsOf } from "./key-value.ts";
import type { Path, Profile } from "./schema.ts";
import { referencesIn } from "./template.ts";

/** A field whose value can come from columns and secrets. */
export interface Slot {
  path: Path;
  template: string;
  /** A `password` holds nothing but secrets. What is `shown` in records and messages holds none. */
  kind: "password" | "value" | "shown";
}

/** `keys` has the number of each of the profile's keys. */
export function slotsOf(profile: Profile, keys: readonly number[]): Slot[] {
  const slots: Slot[] = [];
  const add = (kind: Slot["kind"], template: string | number | undefined, ...path: PropertyKey[]): void => {
    if (template !== undefined) slots.push({ kind, template: String(template), path });
  };
  for (const [index, step] of (profile.keys ?? []).entries()) {
    const kind = isSecretPsKey(keys[index] ?? 0) ? "password" : "value";
    for (const form of formsOf(step)) add(kind, step[form], "keys", index, form);
  }
  for (const [index, step] of (profile.certificates ?? []).entries()) {
    add("shown", step.file, "certificates", index, "file");
    add("shown", step.privateKey, "certificates", index, "privateKey");
    add("password", step.password, "certificates", index, "password");
  }
  for (const [index, step] of (profile.tests ?? []).entries()) {
    if ("ssid" in step) add("shown", step.ssid, "tests", index, "ssid");
    if (step.test === "join") add("password", step.password, "tests", index, "password");
  }
  return slots;
}

export interface Needs {
  secrets: string[];
  /** Free columns that may be stored. A column that the profile does not use is in neither list, and is never stored. */
  publicColumns: string[];
  secretColumns: string[];
}

export function needsOf(profile: Profile, slots: readonly Slot[]): Needs {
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
  };
}

export function holdsSecret(template: string, { secretColumns }: Needs): boolean {
  return referencesIn(template).some(({ from, name }) => from === "secret" || secretColumns.includes(name));
}
