import * as z from "zod";
import { PS_KEY } from "../../../protocol/enums.ts";
import { isSecretPsKey, psTypeOf } from "../../../protocol/ps-keys.ts";
import { keyName, type Note, value } from "../fields.ts";
import { formsOf } from "../key-value.ts";
import { slotFor } from "../slots.ts";
import type { ParsedProfile, Settings } from "./settings.ts";

const KEY = z.strictObject({
  key: keyName.describe("A name such as ap_ssid, or a number."),
  value: value.optional().describe("For a system key, read by its type."),
  text: value.optional(),
  hex: value.optional(),
  uint32: z.union([value, z.int()], "Give a whole number.").optional().describe("Stored little-endian."),
});

export type KeyStep = z.infer<typeof KEY>;

const FIELDS = {
  mac: z.enum(["roster", "keep"]).optional().describe("Whether a unit gets its row's MAC, or keeps its own."),
  keys: z.array(KEY).max(512).optional(),
};

function* errors({ profile, keys, tagKey }: ParsedProfile<typeof FIELDS>): Generator<Note> {
  for (const [index, step] of (profile.keys ?? []).entries()) {
    const key = keys[index] as number;
    const path = ["keys", index, "key"];
    if (key < 0) continue;
    if (key === PS_KEY.mac) yield [path, 'The MAC is not set as a key. Write "mac: roster", which keeps MACs unique.'];
    if (key === tagKey) yield [path, "The station keeps its tag in this key. Move that with tagKey."];
    if (keys.indexOf(key) < index) yield [path, "This key is set twice."];
    if (formsOf(step).length !== 1) yield [["keys", index], "Give one of value, text, hex and uint32."];
    else if (step.value !== undefined && psTypeOf(key) === "bytes")
      yield [["keys", index, "value"], "This key has no known type. Write text, hex or uint32 in place of value."];
  }
}

export const WRITE_SETTINGS: Settings<typeof FIELDS> = {
  fields: FIELDS,
  secrets: ({ profile, keys }) =>
    (profile.keys ?? []).flatMap((step, index) => {
      const kind = isSecretPsKey(keys[index] ?? 0) ? "password" : "value";
      return formsOf(step).flatMap((form) => slotFor(kind, step[form], "keys", index, form));
    }),
  errors,
};
