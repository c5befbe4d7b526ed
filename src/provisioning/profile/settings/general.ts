import * as z from "zod";
import { LEDGER_ID } from "../../ledger/identity.ts";
import { DEFAULT_TIMEOUT_S, path, text } from "../fields.ts";

/** In place of a ledger's id, for a profile that is not tied to one. */
export const ANY_LEDGER = "any";

/** The fields that belong to no one step. */
export const GENERAL = {
  name: text(80),
  roster: path.optional().describe("The roster that wgm provision uses unless it is given another."),
  timeout: z.number().min(1).max(86_400).optional().describe(`Seconds for one unit: ${DEFAULT_TIMEOUT_S} if left out.`),
  tagKey: z
    .int()
    .min(0x8000)
    .max(0xfffe)
    .optional()
    .describe("The stored key for the station's tag: 0xfffe if left out."),
  secretColumns: z.array(text(256)).max(256).optional().describe("Roster columns that are never stored or shown."),
  product: text(80).describe("The product that the units are. It is in every record."),
  ledger: z
    .string()
    .regex(
      new RegExp(`${LEDGER_ID.source}|^${ANY_LEDGER}$`),
      `Give the ledger's id, such as L-3f9a12bc, or ${ANY_LEDGER}.`,
    )
    .describe("The id of the only ledger that this profile may be run with, or any."),
  pins: path
    .optional()
    .describe("A list of the board's pins. Tests can use its names, and never touch a protected pin."),
  allow: z
    .array(z.enum(["unknownTag", "expiredCertificate", "keyInRam", "clockJump"]))
    .max(4)
    .optional()
    .describe("What is to pass with a warning. Otherwise it is refused."),
};
