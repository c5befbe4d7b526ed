import * as z from "zod";
import { KEYS_ARE_LOST } from "../../../device/certificates/limits.ts";
import { type Note, password, path, text } from "../fields.ts";
import { slotFor } from "../slots.ts";
import type { ParsedProfile, Settings } from "./settings.ts";

export const CERTIFICATE = z.strictObject({
  file: path.describe("Every certificate in it is added. With a column in its name, each unit has its own."),
  store: z.enum(["flash", "ram"]).optional(),
  privateKey: path.optional().describe("The file with its key. The key does not survive a reset."),
  password,
  subject: text(1024).optional().describe(`What the subject must contain, such as CN=\${serial}.`),
  shared: z.boolean().optional().describe("Whether several units may have this certificate."),
});

export type CertificateStep = z.infer<typeof CERTIFICATE>;

export function listOf<Item extends z.ZodType>(item: Item): z.ZodOptional<z.ZodArray<Item>> {
  return z.array(item).max(64).optional().describe("They replace all that were added to the unit before.");
}

const FIELDS = { certificates: listOf(CERTIFICATE) };

function* errors({ profile: { allow, certificates = [] } }: ParsedProfile<typeof FIELDS>): Generator<Note> {
  if (allow?.includes("keyInRam")) return;
  const message =
    'The module keeps a private key in RAM only, so the unit would ship without it. If that is meant, write "allow: [keyInRam]".';
  for (const [index, { privateKey }] of certificates.entries())
    if (privateKey) yield [["certificates", index, "privateKey"], message];
}

function* warnings({ profile: { certificates = [] } }: ParsedProfile<typeof FIELDS>): Generator<Note> {
  const late = "The station adds it after its last reset, and it is gone when the unit is unplugged.";
  for (const [index, { store, privateKey }] of certificates.entries()) {
    if (store === "ram")
      yield [["certificates", index, "store"], `A certificate in RAM will not survive a reset. ${late}`];
    if (privateKey)
      yield [["certificates", index, "privateKey"], `A private key will not survive a reset. ${KEYS_ARE_LOST}`];
  }
}

export const CERTIFICATE_SETTINGS: Settings<typeof FIELDS> = {
  fields: FIELDS,
  secrets: ({ profile }) =>
    (profile.certificates ?? [])
      .flatMap((step, index) => [
        ...(["file", "privateKey", "subject"] as const).flatMap((field) =>
          slotFor("shown", step[field], "certificates", index, field),
        ),
        ...slotFor("password", step.password, "certificates", index, "password"),
      ])
      .map((slot) => ({ ...slot, choosesFile: true })),
  errors,
  warnings,
};
