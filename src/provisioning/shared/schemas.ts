import * as z from "zod";
import {
  CLAIM_STATES,
  type Claim,
  type ClaimRequest,
  type LedgerRow,
  type Settlement,
  VERDICTS,
} from "../ledger/ledger.ts";
import { type AttemptRecord, OUTCOMES, RECORD_VERSION } from "../records/record.ts";
import { whyNoSerial } from "../roster/cells.ts";

// What a shared ledger takes from its callers. The objects are strict, so that nothing is stored that nobody looks at.

export const id = z.string().regex(/^[\w-]{1,64}$/);
export const serial = z.string().refine((text) => whyNoSerial(text) === undefined, "Invalid serial");
export const name = z.string().max(255);
export const time = z.union([z.iso.datetime(), z.iso.date()], "Give a time in UTC, like 2026-03-02T06:00:00Z");
const mac = z.string().regex(/^[0-9a-f]{2}(:[0-9a-f]{2}){5}$/);
const text = z.string();
const values = z.record(text, text);
const value = z.union([text, z.number(), z.boolean()]);
const verdict = { verdict: z.enum(VERDICTS), by: text, at: time };

export const row: z.ZodType<LedgerRow> = z.strictObject({ serial, mac: mac.nullable(), values });

export const claim: z.ZodType<Claim> = z.strictObject({
  serial,
  tag: id,
  ownMac: mac.nullable(),
  givenMac: mac.nullable(),
  state: z.enum(CLAIM_STATES),
  everPassed: z.boolean(),
  station: text,
  at: time,
  settled: z.strictObject(verdict).optional(),
});

export const claimRequest: z.ZodType<ClaimRequest> = z.strictObject({
  roster: id,
  freshTag: id,
  mac: mac.nullable(),
  tag: name.regex(/^[\w-]*$/).nullable(),
  lostTag: z.boolean().optional(),
  serial: serial.optional(),
  givesMac: z.boolean(),
  station: text,
  at: time,
});

export const settlement: z.ZodType<Settlement> = z.strictObject({ serial, tag: id, ...verdict });

const step = z.strictObject({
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
  profile: z.strictObject({ name: text, hash: text }),
  unit: z.strictObject({
    serial: serial.nullable(),
    mac: mac.nullable(),
    foundMac: mac.nullable(),
    tag: id.nullable(),
    values,
    simulated: z.boolean(),
  }),
  firmware: z.strictObject({ before: text.nullable(), after: text.nullable(), sha256: text.nullable() }),
  startedAt: time,
  durationMs: z.int32().nullable(),
  steps: z.array(step),
  outcome: z.enum(OUTCOMES),
  failure: z
    .strictObject({
      step: text,
      kind: z.enum(["input", "refused", "failed", "rebooted", "silent", "port", "cancelled"]),
      message: text,
      advice: text.optional(),
      code: z.number().optional(),
    })
    .nullable(),
  hasCapture: z.boolean(),
});

/** Something that has happened away from the ledger: a claim as it then stood, a record, or both. */
export const fact = z.strictObject({
  claim: claim.optional(),
  /** The tag that the claim had before this. */
  formerTag: id.optional(),
  record: record.optional(),
  capture: z.base64().optional(),
});
export type Fact = z.infer<typeof fact>;

export const rosterHead = z.strictObject({
  id,
  name: text,
  size: z.int32().positive(),
  /** A hash of each column, `serial` and `mac` among them. */
  digests: z.record(text, id),
});
export type RosterHead = z.infer<typeof rosterHead>;

/** The first thing that is wrong, with its field. It never quotes a value. */
export function describeIssue({ issues: [issue] }: z.ZodError): string {
  return [issue?.path.join("."), issue?.message].filter(Boolean).join(": ");
}
