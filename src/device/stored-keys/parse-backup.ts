import * as z from "zod/mini";
import { parseHex } from "../../protocol/bytes.ts";
import { PS_KEY } from "../../protocol/enums.ts";
import { Failure } from "../../protocol/failure.ts";
import { PS_VALUE_LIMIT, psKeyName } from "../../protocol/ps-keys.ts";
import { harmless } from "../../protocol/text.ts";
import { decodeTextFile } from "../../protocol/text-file.ts";
import { MIB } from "../../protocol/units.ts";
import { BACKUP_FORMAT, BACKUP_LIMIT, BACKUP_VERSION, type Backup, checksumOf } from "./backup.ts";

const DEPTH_LIMIT = 32;

const key = z.int().check(z.gte(0), z.lt(PS_KEY.eof));
const hex = z.string().check(z.regex(new RegExp(`^([0-9a-f]{2}){0,${PS_VALUE_LIMIT}}$`)));
const ENVELOPE = z.object({
  format: z.literal(BACKUP_FORMAT),
  version: z.optional(z.unknown()),
  keys: z.optional(z.unknown()),
});
const VERSION_1 = z.strictObject({
  format: z.string(),
  version: z.literal(1),
  created: z.string(),
  mac: z.nullable(z.string()),
  note: z.string(),
  secretsIncluded: z.boolean(),
  secretsLeftOut: z.array(key),
  keys: z.array(z.strictObject({ key, name: z.string(), hex })),
  checksum: z.string(),
});

function refuse(reason: string, advice = "Nothing was changed. Use another copy, or make a new backup."): never {
  throw new Failure("input", reason, advice);
}

function damaged(how: string): never {
  return refuse(`The backup is damaged: ${harmless(how)}.`);
}

/** Finds what `JSON.parse` lets pass, in text that it has accepted: deep nesting, and a member that is named twice. */
function checkStructure(json: string): void {
  const levels: Set<string>[] = [];
  let string = "";
  for (let at = 0; at < json.length; at++) {
    const character = json[at];
    if (character === '"') {
      const start = at;
      for (at++; json[at] !== '"'; at++) if (json[at] === "\\") at++;
      string = json.slice(start, at + 1);
    } else if (character === "{" || character === "[") {
      if (levels.push(new Set()) > DEPTH_LIMIT) refuse(`A backup may be at most ${DEPTH_LIMIT} levels deep.`);
    } else if (character === "}" || character === "]") levels.pop();
    else if (character === ":") {
      const name: string = JSON.parse(string);
      if (levels.at(-1)?.has(name)) damaged(`"${name.slice(0, 40)}" is given twice`);
      levels.at(-1)?.add(name);
    }
  }
}

function parseJson(bytes: Uint8Array): unknown {
  if (bytes.length > BACKUP_LIMIT) refuse(`A backup may be at most ${BACKUP_LIMIT / MIB} MiB.`);
  const text =
    decodeTextFile(bytes)?.replace("\x1a", "").trim() ?? refuse("This is not a settings backup: it is not text.");
  if (text === "") refuse("The backup is empty.");
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch {
    // The parser's own message quotes the file, which may hold a password.
    if (text.includes(BACKUP_FORMAT)) damaged("it is cut off, or is no longer valid JSON");
    refuse("This is not a settings backup: it is not JSON.");
  }
  checkStructure(text);
  return json;
}

/** Reads a backup file however an editor saved it, and refuses one whose content has changed. */
export function parseBackup(bytes: Uint8Array): Backup {
  const json = parseJson(bytes);
  const { version } =
    ENVELOPE.safeParse(json).data ?? refuse(`This is not a settings backup: its "format" is not "${BACKUP_FORMAT}".`);
  if (typeof version === "number" && version > BACKUP_VERSION) {
    refuse(
      `The backup has version ${version}, and this console reads only version ${BACKUP_VERSION}.`,
      "Use a newer WGM Console.",
    );
  }
  const parsed = VERSION_1.safeParse(json);
  if (!parsed.success) {
    const [issue] = parsed.error.issues;
    const place = issue?.path.join(".") || "the top level";
    damaged(
      issue?.code === "unrecognized_keys"
        ? `${place} has an unknown member`
        : `${place} is missing or has an impossible value`,
    );
  }
  const { checksum, ...content } = parsed.data;
  // Some JSON tools, such as PowerShell, write the same moment in another way.
  content.created = new Date(content.created).toJSON() ?? content.created;
  const keys = new Map<number, Uint8Array>();
  for (const { key, hex } of content.keys) {
    if (keys.has(key)) damaged(`it has the key ${psKeyName(key)} twice`);
    keys.set(key, parseHex(hex) as Uint8Array);
  }
  if (checksum !== checksumOf(content)) damaged("its checksum does not match its content");
  const { created, mac, secretsIncluded, secretsLeftOut } = content;
  return { created: harmless(created), mac: mac && harmless(mac), secretsIncluded, secretsLeftOut, keys };
}
