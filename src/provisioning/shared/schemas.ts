import * as z from "zod";
import { LEDGER_ID } from "../ledger/identity.ts";
import {
  CLAIM_STATES,
  type Claim,
  type ClaimRequest,
  type LedgerRow,
  type Settlement,
  VERDICTS,
} from "../ledger/ledger.ts";
import { SHA256 } from "../ledger/rules/certificates.ts";
import { approval, id, mac, record, serial, text, time, values } from "../records/schema.ts";

// What a shared ledger takes from its callers. The objects are strict, so that nothing is stored that nobody looks at.

export { id, record, serial, time };
export const name = z.string().max(255);
export const certificates = z.array(z.string().regex(SHA256)).readonly();
export const ledgerIds = z.array(z.string().regex(LEDGER_ID));
const verdict = { verdict: z.enum(VERDICTS), by: text, at: time };

export const row: z.ZodType<LedgerRow> = z.strictObject({ serial, mac: mac.nullable(), values });

export const labelPrint = z.strictObject({
  id,
  at: time,
  station: text,
  operator: text,
  product: text,
  printer: text,
  reason: text.optional(),
  problem: text.optional(),
  scannedAt: time.optional(),
});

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
  values: values.optional(),
  certificates: certificates.unwrap().optional(),
  failed: text.optional(),
  labels: z.array(labelPrint).optional(),
});

export const basis = z.strictObject({ hash: id, roster: id.optional(), approval: approval.optional() });

export const claimRequest: z.ZodType<ClaimRequest> = z.strictObject({
  roster: id,
  freshTag: id,
  mac: mac.nullable(),
  tag: name.regex(/^[\w-]*$/).nullable(),
  lostTag: z.boolean().optional(),
  checkTag: z.boolean().optional(),
  serial: serial.optional(),
  givesMac: z.boolean(),
  basis: basis.optional(),
  station: text,
  at: time,
});

export const settlement: z.ZodType<Settlement> = z.strictObject({ serial, tag: id, ...verdict });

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

export const visibleName = z
  .string()
  .regex(/^[^\p{C}\s]([^\p{C}]{0,78}[^\p{C}\s])?$/u, "Give 1 to 80 visible characters");

/** One version of a product. The hash is that of its profile. */
export const productHead = z.strictObject({
  id,
  name: visibleName,
  version: z.int32().positive(),
  hash: id,
  publishedBy: visibleName,
  publishedAt: time,
  withdrawnBy: visibleName.nullable(),
});
export type ProductHead = z.infer<typeof productHead>;

/** A file that the profile names, in Base64. Of one that holds a private key, only the path is known. */
export const productFile = z.strictObject({
  path: z.string().regex(/^[^\p{C}]{1,1024}$/u),
  bytes: z.base64().nullable(),
});
export type ProductFile = z.infer<typeof productFile>;

/** A pass that a station made offline, under a profile or roster that was no longer approved when the ledger heard of it. */
export const flag = z.strictObject({ record: id, serial, station: text, message: text });
export type Flag = z.infer<typeof flag>;

/** The first thing that is wrong, with its field. It never quotes a value. */
export function describeIssue({ issues: [issue] }: z.ZodError): string {
  return [issue?.path.join("."), issue?.message].filter(Boolean).join(": ");
}
