import * as z from "zod";
import { whyNotStorable } from "../roster/cells.ts";
import { type AttemptRecord, OUTCOMES, RECORD_VERSION } from "./record.ts";

// A record as a shared ledger takes it, and the fields that its other requests have in common with one. A field that is
// added later must be optional, since earlier releases do not send it.

export const id = z.string().regex(/^[\w-]{1,64}$/);
export const serial = z.string().refine((text) => whyNotStorable(text) === undefined, "Invalid serial");
export const time = z.union([z.iso.datetime(), z.iso.date()], "Give a time in UTC, like 2026-03-02T06:00:00Z");
export const mac = z.string().regex(/^[0-9a-f]{2}(:[0-9a-f]{2}){5}$/);
export const text = z.string();
export const values = z.record(text, text);
const value = z.union([text, z.number(), z.boolean()]);

export const approval = z.strictObject({ product: text, version: z.int32() });

const step = z.strictObject({
  id: text.optional(),
  name: text,
  outcome: z.enum([...OUTCOMES, "skipped"]),
  startedAt: time,
  durationMs: z.number(),
  measurements: z.array(
    z.strictObject({
      name: text,
      value: value.nullable(),
      unit: text.optional(),
      limits: z.strictObject({ min: z.number(), max: z.number(), equals: value }).partial().optional(),
      ok: z.boolean(),
    }),
  ),
});

export const record: z.ZodType<AttemptRecord> = z.strictObject({
  version: z.literal(RECORD_VERSION),
  id,
  station: text,
  session: text,
  operator: text,
  port: text,
  profile: z.strictObject({ name: text, hash: text, product: text.optional() }),
  roster: id.optional(),
  approval: approval.optional(),
  unit: z.strictObject({
    serial: serial.nullable(),
    mac: mac.nullable(),
    foundMac: mac.nullable(),
    tag: id.nullable(),
    values,
    simulated: z.boolean(),
  }),
  firmware: z.strictObject({
    before: text.nullable(),
    after: text.nullable(),
    sha256: text.nullable(),
    evidence: text.optional(),
  }),
  certificates: z
    .array(z.strictObject({ subject: text, sha256: text, fingerprint: text.nullable(), evidence: text }))
    .optional(),
  identity: z.strictObject({ certificate: z.base64() }).optional(),
  startedAt: time,
  durationMs: z.int32().nullable(),
  steps: z.array(step),
  outcome: z.enum(OUTCOMES),
  failure: z
    .strictObject({
      step: text,
      stepId: text.optional(),
      kind: z.enum(["input", "refused", "failed", "rebooted", "silent", "port", "cancelled"]),
      message: text,
      advice: text.optional(),
      code: z.number().optional(),
    })
    .nullable(),
  wrongScan: z.literal(true).optional(),
  warnings: z.array(text).optional(),
  hasCapture: z.boolean(),
});
