import { sha256 } from "@noble/hashes/sha2.js";
import * as z from "zod";
import { DEFAULT_TAG_KEY } from "../../device/stored-keys/own-keys.ts";
import { toHex } from "../../protocol/bytes.ts";
import { utf8 } from "../../protocol/text.ts";
import { FINDINGS_LIMIT, type Finding, Invalid } from "../findings.ts";
import { keyNumber, type Note, type Path } from "./fields.ts";
import { PROFILE_LIMIT } from "./limits.ts";
import { readYaml, type Tree } from "./read-yaml.ts";
import { type Profile, VERSION_2, type WrittenProfile } from "./schema.ts";
import { ANY_LEDGER } from "./settings/general.ts";
import { STEP_SETTINGS } from "./settings/list.ts";
import { slipsIn } from "./slips.ts";
import { holdsSecret, type Needs, needsOf, type Slot } from "./slots.ts";
import { literalPart, referencesIn } from "./template.ts";
import { asVersion2, VERSION_1 } from "./version-1.ts";

/** A profile that is sound as far as can be told without its files, its secrets and a roster. */
export interface ReadProfile {
  file: string;
  profile: Profile;
  written: WrittenProfile;
  /** Of what it says, so that comments and layout do not change it. */
  hash: string;
  /** The number of each of its keys. */
  keys: number[];
  tagKey: number;
  slots: Slot[];
  needs: Needs;
  warnings: Finding[];
  at(path: Path, message: string): Finding;
}

const PROFILE = z.discriminatedUnion(
  "version",
  [VERSION_1, VERSION_2],
  "This WGM Console reads profiles of version 1 and 2, written without quotes.",
) as z.ZodType as z.ZodType<WrittenProfile>;

export function jsonSchema(version: WrittenProfile["version"]): object {
  return z.toJSONSchema(version === 1 ? VERSION_1 : VERSION_2);
}

function profileOf({ $schema: _, version, ...fields }: WrittenProfile): Profile {
  if (version === 1) return asVersion2(fields);
  return { ...fields, ledger: fields.ledger === ANY_LEDGER ? undefined : fields.ledger };
}

function fieldName(path: Path): string | undefined {
  const parts = path.map((part) => (typeof part === "number" ? `[${part}]` : `.${String(part).slice(0, 60)}`));
  return parts.join("").replace(/^\./, "") || undefined;
}

export function notesOf(issue: z.core.$ZodIssue): Note[] {
  const { path, message } = issue;
  if (issue.code === "unrecognized_keys")
    return issue.keys.slice(0, FINDINGS_LIMIT).map((key) => [[...path, key], "There is no such field here."]);
  if (path.length === 0) return [[path, 'A profile is a list of fields that starts with "version: 2".']];
  if (issue.code === "invalid_type" && issue.input === undefined) return [[path, "This field is missing."]];
  if (issue.code === "invalid_type" && issue.input === null) return [[path, "This field is empty."]];
  return [[path, message.endsWith(".") ? message : `${message}.`]];
}

export function* slotErrors(slots: readonly Slot[], needs: Needs): Generator<Note> {
  for (const { path, template, kind } of slots) {
    const references = referencesIn(template);
    if (literalPart(template).includes("${")) yield [path, "A reference is not closed with }."];
    else if (references.some(({ from, name }) => (from === "secret" ? !/^[A-Za-z_]\w*$/.test(name) : name === "")))
      yield [path, `Name a column as \${column}, or a secret as \${secret:NAME} with letters, digits and _.`];
    else if (kind === "password" && literalPart(template) !== "")
      yield [
        path,
        `A password is not kept in a profile. Write \${secret:NAME}, or \${column} for one from the roster.`,
      ];
    else if (kind === "password" && references.some(({ name }) => name === "serial" || name === "mac"))
      yield [path, "The serial and the MAC are in every record, so neither can be a password."];
    else if (kind === "shown" && holdsSecret(template, needs))
      yield [path, "This value shows in records, so it cannot hold a secret."];
  }
}

/** A file's fields, and the means to say something about one of them. */
export interface Fields {
  tree: Tree;
  at(path: Path, message: string): Finding;
  invalid(notes: readonly Note[]): Invalid;
}

/** `what` starts the sentences about limits. */
export function readFields(text: string, file: string, what: string): Fields {
  if (text.length > PROFILE_LIMIT) throw new Invalid(file, [{ message: `${what} may be at most 4 MiB.` }]);
  const tree = readYaml(text.replace(/^\ufeff+/, "").replace(/\r\r?\n|\r/g, "\n"), file, what);
  const at = (path: Path, message: string): Finding => ({ line: tree.lineOf(path), field: fieldName(path), message });
  const invalid = (notes: readonly Note[]): Invalid => {
    const findings = notes.slice(0, FINDINGS_LIMIT).map((note) => at(...note));
    return new Invalid(
      file,
      findings.sort((a, b) => (a.line ?? 0) - (b.line ?? 0)),
    );
  };
  return { tree, at, invalid };
}

export function readProfile(text: string, file: string): ReadProfile {
  const { tree, at, invalid } = readFields(text, file, "A profile");
  const { data: written, error } = PROFILE.safeParse(tree.value, { reportInput: true });
  if (!written) {
    // The other fields of another version would only mislead.
    const version = error.issues.find(({ path, input }) => path[0] === "version" && input !== undefined);
    throw invalid((version ? [version] : error.issues.slice(0, FINDINGS_LIMIT)).flatMap(notesOf));
  }
  const profile = profileOf(written);
  const errors: Note[] = [];
  const keys = (profile.keys ?? []).map(({ key }, index) => {
    const number = keyNumber(key);
    if (typeof number === "number") return number;
    errors.push([["keys", index, "key"], number]);
    return -1;
  });
  const tagKey = profile.tagKey ?? DEFAULT_TAG_KEY;
  const parsed = { profile, keys, tagKey };
  const slots = STEP_SETTINGS.flatMap(({ secrets }) => secrets(parsed));
  const needs = needsOf(profile, slots);
  errors.push(...STEP_SETTINGS.flatMap(({ errors }) => [...(errors?.(parsed) ?? [])]), ...slotErrors(slots, needs));
  if (errors.length > 0) throw invalid(errors);

  const hash = toHex(sha256(utf8(JSON.stringify({ ...written, $schema: undefined, roster: undefined }))));
  const notes = STEP_SETTINGS.flatMap(({ warnings }) => [...(warnings?.(parsed) ?? [])]);
  const warnings = [...notes, ...slipsIn(tree, slots, keys)].map((note) => at(...note));
  return { file, profile, written, hash, keys, tagKey, slots, needs, warnings, at };
}
