import { psKeyName } from "../../../protocol/ps-keys.ts";
import { IDENTITY, KEY_OR_SIGNER, keysTakenBy } from "../../identity/settings.ts";
import { keyNumber, type Note } from "../fields.ts";
import { slotFor } from "../slots.ts";
import type { ERASE_SETTINGS } from "./erase.ts";
import type { ParsedProfile, Settings } from "./settings.ts";

const FIELDS = { identity: IDENTITY.optional().describe("Makes a key and a certificate for each unit.") };

function* errors({
  profile: { identity, erase },
  keys,
  tagKey,
}: ParsedProfile<typeof FIELDS & typeof ERASE_SETTINGS.fields>): Generator<Note> {
  if (!identity) return;
  if ((identity.caKey === undefined) === (identity.signer === undefined)) yield [["identity"], KEY_OR_SIGNER];
  const used = [...keys, tagKey, ...(Array.isArray(erase) ? erase.map(keyNumber) : [])];
  const clash = keysTakenBy(identity).find((key) => used.includes(key));
  if (clash)
    yield [
      ["identity", "storeAt"],
      `The identity takes six keys from here on, and the profile uses ${psKeyName(clash)} too.`,
    ];
  if (!Object.values(identity.subject).some((text) => /(?<!\$)\$\{(serial|mac)\}/.test(text)))
    yield [["identity", "subject"], `Put \${serial} or \${mac} in it, so that no two units have the same subject.`];
}

function* warnings({ profile }: ParsedProfile<typeof FIELDS>): Generator<Note> {
  if (profile.allow?.includes("clockJump"))
    yield [["allow"], "The clock is not held against the last pass. Take clockJump out again when a unit has passed."];
  if (profile.identity)
    yield [
      ["identity", "storeAt"],
      "Stored keys are not protected. Whoever reaches the unit's BGAPI or its debug port can read its private key.",
    ];
}

export const IDENTITY_SETTINGS: Settings<typeof FIELDS, typeof ERASE_SETTINGS.fields> = {
  fields: FIELDS,
  secrets: ({ profile: { identity } }) => [
    ...Object.entries(identity?.subject ?? {}).flatMap(([type, text]) =>
      slotFor("shown", text, "identity", "subject", type),
    ),
    ...slotFor("password", identity?.password, "identity", "password"),
  ],
  errors,
  warnings,
};
