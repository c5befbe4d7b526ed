import * as z from "zod";
import { PS_KEY } from "../../../protocol/enums.ts";
import { keyName, keyNumber, type Note } from "../fields.ts";
import type { ParsedProfile, Settings } from "./settings.ts";

const KEYS = z.array(keyName).max(512);

const FIELDS = {
  erase: z
    .union([z.literal("unlisted"), KEYS], 'Write "unlisted", or give a list of keys.')
    .optional()
    .describe("The keys to erase, or all keys and certificates that the profile does not list."),
  keep: KEYS.optional().describe("Keys that a unit may hold although the profile does not set them."),
};

function* errors({ profile, keys, tagKey }: ParsedProfile<typeof FIELDS>): Generator<Note> {
  const [erased, kept] = (["erase", "keep"] as const).map((field) => {
    const names = profile[field];
    return (Array.isArray(names) ? names : []).map((name, index) => ({ path: [field, index], key: keyNumber(name) }));
  });
  for (const { path, key } of [...(erased ?? []), ...(kept ?? [])]) if (typeof key === "string") yield [path, key];
  for (const { path, key } of erased ?? []) {
    if (typeof key === "string") continue;
    if (key === PS_KEY.mac || key === tagKey) yield [path, "The MAC and the station's tag are never erased."];
    else if (keys.includes(key)) yield [path, "This key is both set and erased."];
    else if (kept?.some((other) => other.key === key)) yield [path, "This key is both kept and erased."];
  }
}

export const ERASE_SETTINGS: Settings<typeof FIELDS> = { fields: FIELDS, secrets: () => [], errors };
