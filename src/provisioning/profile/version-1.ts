import * as z from "zod";
import { adc } from "../run/tests/adc.ts";
import { gpio, level } from "../run/tests/gpio.ts";
import { i2c } from "../run/tests/i2c.ts";
import { join } from "../run/tests/join.ts";
import { network } from "../run/tests/network.ts";
import { type Profile, VERSION_2 } from "./schema.ts";
import { CERTIFICATE, listOf } from "./settings/certificates.ts";
import { referencesIn } from "./template.ts";

// All that knows of version 1. Nothing is added to it any more, and the order of its fields decides a profile's hash.

const pin = z.string().regex(/^P[A-F](1[0-5]|\d)$/i, "Give a pin from PA0 to PF15.");
const drive = z.strictObject({ pin, level }).optional().describe("Another pin to drive meanwhile, for a loop-back.");
const TESTS = [network.schema, join.schema, gpio.schema.extend({ pin, drive }), adc.schema, i2c.schema] as const;
const UNCHANGED = ["name", "roster", "timeout", "tagKey", "secretColumns", "firmware", "mac", "keys"];
const fields: z.ZodRawShape = VERSION_2.shape;

export const VERSION_1 = z
  .strictObject({
    $schema: VERSION_2.shape.$schema,
    version: z.literal(1),
    ...Object.fromEntries(UNCHANGED.map((name) => [name, fields[name]])),
    certificates: listOf(CERTIFICATE.omit({ subject: true, shared: true })),
    tests: z
      .array(z.discriminatedUnion("test", TESTS, "Choose network, join, gpio, adc or i2c. Other tests need version 2."))
      .max(256)
      .optional(),
  })
  .meta({ title: "WGM Console station profile" });

/** One private key for every unit, which version 2 accepts only if the profile says so. */
export function sharesKey({ privateKey }: { privateKey?: string }): boolean {
  return privateKey !== undefined && !referencesIn(privateKey).some(({ from }) => from === "column");
}

/** The same in version 2. It allows only what the profile plainly asks for: the private keys that it names. */
export function asVersion2(old: Profile): Profile {
  if (!old.certificates?.some(({ privateKey }) => privateKey !== undefined)) return old;
  const certificates = old.certificates.map((step) => (sharesKey(step) ? { ...step, shared: true } : step));
  return { ...old, allow: ["keyInRam"], certificates };
}
