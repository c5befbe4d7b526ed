import { BACKUP_LIMIT, formatBackup, secretsNote } from "../device/stored-keys/backup.ts";
import {
  describeType,
  describeValue,
  type RestorePlan,
  type RestoreRequest,
  showHex,
  showValue,
  verbOf,
} from "../device/stored-keys/changes.ts";
import type { RestorePreview, SavePreview } from "../device/stored-keys/previews.ts";
import { Failure } from "../protocol/failure.ts";
import {
  isSecretPsKey,
  PS_CAPACITY,
  parsePasswordValue,
  parsePsKey,
  parsePsValue,
  psKeyName,
  psSpaceUsed,
  psTypeOf,
} from "../protocol/ps-keys.ts";
import { RESULT, refusal } from "../protocol/results.ts";
import { type StoreSecrets, secretsOfStore } from "../protocol/secrets-stored.ts";
import { type PasswordOptions, passwordFrom } from "./ask.ts";
import { readInput } from "./input-file.ts";
import { withModuleFor } from "./jobs/run-job.ts";
import type { PortOptions } from "./options.ts";
import { print, printAll, say, table } from "./output.ts";
import { writeOutput } from "./output-file.ts";

type RestoreOptions = PortOptions & { includeMac?: boolean; includeTag?: boolean; includeIdentity?: boolean };
type KeyRow = Record<"name" | "type" | "value" | "hex", string> & { key: number };
type ChangeRow = Record<"change" | "name", string> & Record<"module" | "backup", string | null> & { key: number };

const CHANGE_HEAD = ["CHANGE", "NAME", "MODULE", "BACKUP"];

function keyRow(
  key: number,
  value: Uint8Array,
  secrets: StoreSecrets | undefined,
  { showSecrets }: PortOptions,
): KeyRow {
  return {
    key,
    name: psKeyName(key),
    type: psTypeOf(key),
    value: showValue(key, value, showSecrets, secrets),
    hex: showHex(key, value, showSecrets, secrets),
  };
}

function changeRows({ changes, secrets }: RestorePlan, { showSecrets }: PortOptions): ChangeRow[] {
  return changes.map((change) => {
    const { key, before, after } = change;
    const show = (value?: Uint8Array): string | null => (value ? showValue(key, value, showSecrets, secrets) : null);
    return { change: verbOf(change), key, name: psKeyName(key), module: show(before), backup: show(after) };
  });
}

function changeCells({ change, name, module, backup }: ChangeRow): string[] {
  return [change, name, module ?? "-", backup ?? "-"];
}

export function list(options: PortOptions): Promise<void> {
  return withModuleFor("identity", options, async (run) => {
    const keys = await run("readStore", undefined);
    const secrets = secretsOfStore(keys);
    const rows = [...keys].map(([key, value]) => keyRow(key, value, secrets, options));
    printAll(options, rows, ["KEY", "NAME", "TYPE", "VALUE"], ({ key, name }) => [
      key,
      name,
      describeType(key),
      describeValue(key, keys.get(key) as Uint8Array, options.showSecrets, secrets),
    ]);
    say(`About ${psSpaceUsed(keys.values())} of ${PS_CAPACITY} bytes are used.`);
  });
}

export function get(name: string, options: PortOptions): Promise<void> {
  const key = parsePsKey(name);
  return withModuleFor("identity", options, async (run) => {
    // Only its neighbours show that a value is a later part of a private key.
    const keys = await run("readStore", { expected: [key] });
    const value = keys.get(key);
    if (!value) throw refusal(`${psKeyName(key)} could not be read.`, RESULT.ps_key_not_found);
    const row = keyRow(key, value, secretsOfStore(keys), options);
    print(options, row, row.value);
  });
}

async function valueFrom(key: number, text: string | undefined, options: PasswordOptions): Promise<Uint8Array> {
  if (options.password !== undefined || options.passwordFile !== undefined) {
    if (!isSecretPsKey(key))
      throw new Failure("input", `${psKeyName(key)} is not a password.`, "Give its value after the key.");
    if (text !== undefined) throw new Failure("input", "Give the value or a password option, not both.");
  }
  if (text !== undefined) return parsePsValue(key, text);
  const password = isSecretPsKey(key) ? await passwordFrom(options, `New ${psKeyName(key)}:`) : undefined;
  if (password !== undefined) return parsePasswordValue(key, password);
  const advice = isSecretPsKey(key) ? "Use --password-file or WGM_PASSWORD." : "Give it after the key.";
  throw new Failure("input", `No value is given for ${psKeyName(key)}.`, advice);
}

export async function set(
  name: string,
  text: string | undefined,
  options: PortOptions & PasswordOptions,
): Promise<void> {
  const key = parsePsKey(name);
  const value = await valueFrom(key, text, options);
  await withModuleFor("identity", options, async (run) => {
    let found: SavePreview | undefined;
    const previewed = (preview: SavePreview): void => {
      found = preview;
    };
    await run("saveStoredKey", { key, value }, { previewed });
    const row = keyRow(key, value, found?.secrets, options);
    const was = found?.before ? showValue(key, found.before, options.showSecrets, found.secrets) : "not set";
    print(options, row, `${row.name} is now ${row.value}. It was ${was}.`);
  });
}

export function erase(name: string | undefined, options: PortOptions & { all?: boolean }): Promise<void> {
  if ((name === undefined) !== Boolean(options.all)) throw new Failure("input", "Name one key, or give --all.");
  const key = name === undefined ? undefined : parsePsKey(name);
  const what = key === undefined ? "every stored key but the MAC" : `the stored key ${psKeyName(key)}`;
  return withModuleFor("identity", options, async (run) => {
    if (key !== undefined) await run("eraseStoredKey", key);
    else for (const back of await run("eraseStore", undefined)) say(`The module still has ${psKeyName(back)}.`);
    print(options, { erased: key ?? "all" }, `Erased ${what}.`);
  });
}

export function defrag(options: PortOptions): Promise<void> {
  return withModuleFor("identity", options, async (run) => {
    await run("defragmentStore", undefined);
    print(options, { defragmented: true }, "The store is defragmented.");
  });
}

export function backUp(file: string, options: PortOptions): Promise<void> {
  return withModuleFor("identity", options, async (run) => {
    const backup = await run("backUpStore", { secrets: options.showSecrets });
    const { keys, secretsIncluded, secretsLeftOut } = backup;
    const text = formatBackup(backup);
    await writeOutput(file, file === "-" && options.json ? `${JSON.stringify(JSON.parse(text))}\n` : text, {
      yes: options.yes,
      secret: secretsIncluded,
    });
    const result = { file, keys: keys.size, secretsIncluded, secretsLeftOut };
    if (file !== "-") print(options, result, `Saved ${keys.size === 1 ? "1 key" : `${keys.size} keys`} to ${file}.`);
    say(secretsNote(backup) + (secretsLeftOut.length > 0 ? " Add --show-secrets to include them." : ""));
  });
}

async function requestFrom(file: string, options: RestoreOptions): Promise<RestoreRequest> {
  const bytes = await readInput(file, BACKUP_LIMIT, "A backup");
  // The schema library loads only where it is needed.
  const { parseBackup } = await import("../device/stored-keys/parse-backup.ts");
  const { includeMac: mac, includeTag: tag, includeIdentity: identity } = options;
  return { backup: parseBackup(bytes), mac, tag, identity };
}

export async function diff(file: string, options: RestoreOptions): Promise<void> {
  const request = await requestFrom(file, options);
  await withModuleFor("identity", options, async (run) => {
    const plan = await run("previewRestore", request);
    printAll(options, changeRows(plan, options), CHANGE_HEAD, changeCells);
    for (const note of plan.notes) say(note);
    if (plan.changes.length === 0) say("A restore would change nothing.");
  });
}

export async function restore(file: string, options: RestoreOptions): Promise<void> {
  const request = await requestFrom(file, options);
  function previewed({ plan }: RestorePreview): void {
    const rows = changeRows(plan, options).map(changeCells);
    for (const line of [...(rows.length > 0 ? table([CHANGE_HEAD, ...rows]) : []), ...plan.notes]) say(line);
  }
  await withModuleFor("identity", options, async (run) => {
    const changes = changeRows(await run("restoreStore", request, { previewed }), options);
    const done = "Restored, and read back. Reset the module to be sure that it uses the new settings.";
    print(options, { changes }, changes.length > 0 ? done : "There is nothing to restore.");
  });
}
