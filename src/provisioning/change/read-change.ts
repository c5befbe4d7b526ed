import { DEFAULT_TAG_KEY } from "../../device/stored-keys/own-keys.ts";
import { PS_KEY } from "../../protocol/enums.ts";
import { FINDINGS_LIMIT, type Finding } from "../findings.ts";
import { keysTakenBy } from "../identity/settings.ts";
import { keyNumber, type Note } from "../profile/fields.ts";
import { type Fields, notesOf, readFields, slotErrors } from "../profile/read-profile.ts";
import { WRITE_SETTINGS } from "../profile/settings/write.ts";
import { slipsIn } from "../profile/slips.ts";
import { type Needs, needsOf, type Slot, slotFor } from "../profile/slots.ts";
import { CHANGE, type WrittenChange } from "./schema.ts";

/** A change that is sound as far as can be told without its files and its secrets. */
export interface ReadChange extends Pick<Fields, "invalid"> {
  file: string;
  text: string;
  written: WrittenChange;
  /** The number of each key that it sets, and of each that it removes. */
  keys: number[];
  removedKeys: number[];
  tagKey: number;
  slots: Slot[];
  needs: Needs;
  warnings: Finding[];
}

function* errorsOf({ written, keys, removedKeys, tagKey, needs }: Omit<ReadChange, "warnings">): Generator<Note> {
  const { firmware, certificates, identity, remove } = written;
  const lists = [certificates, keys, removedKeys, remove?.certificates];
  if (!firmware && !identity && !lists.some((list) => list?.length))
    yield [[], "This changes nothing. Give certificates, keys, firmware, identity or remove."];
  const own = [PS_KEY.mac, tagKey, ...keysTakenBy(identity)];
  const isOwn = "A change leaves the MAC, the station's tag and the identity's keys alone.";
  for (const [index, key] of keys.entries()) if (own.includes(key)) yield [["keys", index, "key"], isOwn];
  for (const [index, key] of removedKeys.entries()) {
    if (own.includes(key)) yield [["remove", "keys", index], isOwn];
    if (key >= 0 && keys.includes(key)) yield [["remove", "keys", index], "This key is both set and removed."];
  }
  for (const column of needs.usedSecretColumns)
    yield [["keys"], `No ledger keeps the secret column ${column}. Write \${secret:NAME}.`];
}

export function readChange(text: string, file: string): ReadChange {
  const { tree, at, invalid } = readFields(text, file, "A change");
  if (!(tree.value instanceof Object && "change" in tree.value))
    throw invalid([[[], 'This is not a change. A change is a list of fields that starts with "change: 1".']]);
  const { data: written, error } = CHANGE.safeParse(tree.value, { reportInput: true });
  if (!written) {
    // The other fields of another version would only mislead.
    const version = error.issues.find(({ path }) => path[0] === "change");
    throw invalid((version ? [version] : error.issues.slice(0, FINDINGS_LIMIT)).flatMap(notesOf));
  }
  const errors: Note[] = [];
  function numberOf(name: string | number, ...path: PropertyKey[]): number {
    const number = keyNumber(name);
    if (typeof number === "number") return number;
    errors.push([path, number]);
    return -1;
  }
  const keys = (written.keys ?? []).map(({ key }, index) => numberOf(key, "keys", index, "key"));
  const removedKeys = (written.remove?.keys ?? []).map((key, index) => numberOf(key, "remove", "keys", index));
  const tagKey = written.tagKey ?? DEFAULT_TAG_KEY;
  const asProfile = { profile: { name: written.name, keys: written.keys }, keys, tagKey };
  const password = slotFor("password", written.identity?.password, "identity", "password");
  const slots = [...WRITE_SETTINGS.secrets(asProfile), ...password];
  const needs = needsOf({}, slots);
  const read = { file, text, written, keys, removedKeys, tagKey, slots, needs, invalid };
  errors.push(...errorsOf(read));
  if (errors.length === 0) errors.push(...(WRITE_SETTINGS.errors?.(asProfile) ?? []), ...slotErrors(slots, needs));
  if (errors.length > 0) throw invalid(errors);
  return { ...read, warnings: [...slipsIn(tree, slots, keys)].map((note) => at(...note)) };
}
