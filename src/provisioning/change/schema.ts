import * as z from "zod";
import { IDENTITY } from "../identity/settings.ts";
import { keyName, path, text } from "../profile/fields.ts";
import { VERSION_2 } from "../profile/schema.ts";
import { FIRMWARE_SETTINGS } from "../profile/settings/firmware.ts";
import { WRITE_SETTINGS } from "../profile/settings/write.ts";

const FILE = z.strictObject({ file: path });
const FINGERPRINT = z.strictObject({
  fingerprint: z.string().regex(/^[0-9a-fA-F]{32}$/, 'Give the 32 hex digits that "wgm cert list" shows.'),
});

/** The subject and the key stay as they are. */
const { subject: _subject, key: _key, ...RENEWING } = IDENTITY.shape;

export const CHANGE = z
  .strictObject({
    $schema: VERSION_2.shape.$schema,
    change: z.literal(1, "This WGM Console reads changes of version 1, written without quotes."),
    name: text(80).describe("With another name it is another change, which no unit has yet."),
    product: text(80).optional().describe("With a ledger, a unit of any other product is refused."),
    tagKey: VERSION_2.shape.tagKey,
    allow: z
      .array(z.literal("clockJump"))
      .max(1)
      .optional()
      .describe("Renews although the ledger's last pass is over a year old, or in the future."),
    firmware: FIRMWARE_SETTINGS.fields.firmware,
    certificates: z.array(FILE).max(64).optional().describe("Every certificate in these files is added."),
    keys: WRITE_SETTINGS.fields.keys,
    identity: z
      .strictObject(RENEWING)
      .optional()
      .describe("Gives each unit a new certificate for the key that it has."),
    remove: z
      .strictObject({
        certificates: z
          .array(z.union([FILE, FINGERPRINT], "Give a file, or the 32 hex digits of a fingerprint in quotes."))
          .max(64)
          .optional(),
        keys: z.array(keyName).max(512).optional(),
      })
      .optional()
      .describe("These go last, when all else is in place."),
  })
  .meta({ title: "WGM Console change, version 1" });

export type WrittenChange = z.infer<typeof CHANGE>;
export type RenewalSettings = NonNullable<WrittenChange["identity"]>;
