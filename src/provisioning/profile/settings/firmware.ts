import * as z from "zod";
import { path, text } from "../fields.ts";
import type { Settings } from "./settings.ts";

const PINNED = z.strictObject({
  file: path,
  sha256: z.string().regex(/^[0-9a-fA-F]{64}$/, "Give the 64 hex digits of the file's SHA-256."),
  version: z
    .string()
    .regex(/^\d{1,5}\.\d{1,5} build \d{1,5}$/, 'Give the version that it boots with, such as "1.2 build 7".'),
  revision: text(255).optional().describe("Tells apart images that have the same version."),
});

export type Pinned = z.infer<typeof PINNED>;

const FIELDS = { firmware: PINNED.optional() };

export const FIRMWARE_SETTINGS: Settings<typeof FIELDS> = { fields: FIELDS, secrets: () => [] };
