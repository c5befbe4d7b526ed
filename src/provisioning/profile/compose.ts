import { Document, parseDocument } from "yaml";
import type { Mirror } from "../../device/mirror.ts";
import { DEFAULT_TAG_KEY, ownKeysOf } from "../../device/stored-keys/own-keys.ts";
import { hexNumber } from "../../protocol/bytes.ts";
import { PS_KEY } from "../../protocol/enums.ts";
import { FIRST_USER_KEY, isSecretPsKey, NAMED_PS_KEYS, psKeyName, psValueText } from "../../protocol/ps-keys.ts";
import { secretsOfStore } from "../../protocol/secrets-stored.ts";
import { printable } from "../../protocol/text.ts";
import { readYaml } from "./read-yaml.ts";
import { ANY_LEDGER } from "./settings/general.ts";
import type { KeyStep } from "./settings/write.ts";

const LAYOUT = { lineWidth: 0 };
const HEAD = { version: 2, product: "New product", ledger: ANY_LEDGER };

export type GoodUnit = Pick<Mirror, "identity" | "storedKeys" | "certificates">;

function keyStep(key: number, value: Uint8Array): KeyStep {
  const name = NAMED_PS_KEYS.includes(key) ? psKeyName(key) : hexNumber(key, 4);
  if (isSecretPsKey(key)) return { key: name, value: `\${secret:${name.toUpperCase()}}` };
  const text = psValueText(key, value).replaceAll("${", () => "$${");
  const [, form = "value", rest = text] = /^(hex|text):(.*)$/s.exec(text) ?? [];
  return { key: name, [form]: rest };
}

/** A profile that makes other units like this one. It leaves out the unit's passwords and what marks it as itself. */
export function profileFromUnit({ identity, storedKeys, certificates }: GoodUnit): string {
  const keys = Object.entries(storedKeys.keys ?? {}).map(([key, value]) => [Number(key), value] as const);
  const own = ownKeysOf(new Map(keys.flatMap(([key, value]) => (value ? [[key, value]] : []))));
  const secrets = [...secretsOfStore(storedKeys.keys ?? {}).keys()].filter((key) => !isSecretPsKey(key));
  const leftOut = [PS_KEY.mac, DEFAULT_TAG_KEY, ...own.tag, ...own.identity, ...secrets];
  const copied = keys.filter(([key]) => !leftOut.includes(key));
  const steps = copied.flatMap(([key, value]) => (value ? [keyStep(key, value)] : []));
  const document = new Document({
    ...HEAD,
    name: `Like ${identity.mac ?? "the good unit"}`,
    mac: "keep",
    keys: steps,
  });
  const notes = [
    ...(storedKeys.keys ? [] : ["The unit's keys could not be read."]),
    ...(secrets.length > 0 ? ["The unit's private key is left out. Add identity to give each unit its own."] : []),
    ...copied.flatMap(([key, value]) =>
      value ? [] : [`${psKeyName(key)} has changed since it was read, and is left out.`],
    ),
    ...(copied.some(([key]) => key >= FIRST_USER_KEY)
      ? ["Check the user keys: one may hold this unit's own serial, or a secret."]
      : []),
    `A module gives out neither its image nor its certificates, so add their files. Its firmware is ${identity.firmware?.version ?? "unknown until it is reset"}.`,
    ...(certificates.list ?? []).map(
      ({ subject }) => `It has the certificate ${subject ? printable(subject) : "of an unknown subject"}.`,
    ),
  ];
  document.comment = notes.map((note) => ` ${note}`).join("\n");
  return document.toString(LAYOUT);
}

export interface NewStep {
  field: "firmware" | "mac" | "keys" | "certificates" | "tests";
  value: unknown;
}

/** The profile with one more step, and its comments kept. */
export function withStep(text: string, { field, value }: NewStep, file: string): string {
  const start = text.trim() === "" ? new Document({ ...HEAD, name: "New profile" }).toString(LAYOUT) : text;
  const old = (readYaml(start, file).value as Record<string, unknown> | null)?.[field];
  const document = parseDocument(start, { uniqueKeys: false });
  if (field === "firmware" || field === "mac") document.set(field, value);
  else if (Array.isArray(old) && old.length > 0) document.addIn([field], value);
  else document.set(field, [value]);
  return document.toString(LAYOUT);
}
