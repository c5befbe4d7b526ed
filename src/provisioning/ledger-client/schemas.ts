import * as z from "zod";
import { CHANGE_NOTE } from "../change/note.ts";
import type { Fact } from "../ledger/facts.ts";
import { VERDICTS } from "../ledger/facts.ts";
import { LEDGER_ID } from "../ledger/identity.ts";
import {
  CLAIM_STATES,
  type Claim,
  type ClaimRequest,
  type LedgerRow,
  REASON_LIMIT,
  REVOCATION_KINDS,
  type Settlement,
} from "../ledger/ledger.ts";
import { SHA256 } from "../ledger/rules/certificates.ts";
import { OUTCOMES } from "../records/record.ts";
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
  digest: text.optional(),
  sentAt: time.optional(),
  scannedAt: time.optional(),
});

const reason = z.string().min(1).max(REASON_LIMIT);
const revocation = z.strictObject({ kind: z.enum(REVOCATION_KINDS), tag: id, reason, by: text, at: time });
export const revocationRequest = revocation.extend({ serial });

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
  hold: text.optional(),
  closedBy: z.enum(REVOCATION_KINDS).optional(),
  revocations: z.array(revocation).optional(),
  replacedBoards: z.array(z.strictObject({ tags: z.array(id), macs: z.array(mac) })).optional(),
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

export const knew = z.array(id);
export const stamp = z.strictObject({ id, knew, at: time });

const factHead = stamp.extend({ serial, tag: id, by: text });
const yes = z.literal(true).optional();

export const changeFact = factHead.extend({ kind: z.literal("change"), ...CHANGE_NOTE.shape });

export const fact: z.ZodType<Fact> = z.discriminatedUnion("kind", [
  factHead.extend({
    kind: z.literal("claim"),
    ownMac: mac.nullable(),
    givenMac: mac.nullable(),
    values: values.optional(),
    formerTag: id.optional(),
    offline: yes,
  }),
  factHead.extend({ kind: z.literal("write") }),
  factHead.extend({ kind: z.literal("certificates"), certificates: certificates.unwrap() }),
  factHead.extend({ kind: z.literal("signature"), certificate: z.base64() }),
  factHead.extend({
    kind: z.literal("attempt"),
    outcome: z.enum(OUTCOMES),
    basis: basis.extend({ hash: text }),
    result: id.optional(),
    values: values.optional(),
    failed: text.optional(),
    simulated: yes,
  }),
  factHead.extend({ kind: z.literal("approval"), record: id, problem: text.optional() }),
  factHead.extend({ kind: z.literal("label"), print: labelPrint }),
  changeFact,
  factHead.extend({ kind: z.literal("verdict"), verdict: verdict.verdict }),
  factHead.extend({ kind: z.literal("revoke"), reason }),
  factHead.extend({ kind: z.literal("replace"), reason }),
  factHead.extend({ kind: z.literal("clear"), others: z.array(serial) }),
  factHead.extend({ kind: z.literal("conflict"), message: text }),
]);

/** What has happened away from the ledger: facts, a record, or both. */
export const entry = z.strictObject({
  facts: z.array(fact).optional(),
  record: record.optional(),
  capture: z.base64().optional(),
});
export type Entry = z.infer<typeof entry>;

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

export const retiredRoster = z.strictObject({ id, name: text });

/** What a station has heard of its shared ledger, beside its units' facts. */
export const heard = z.strictObject({
  station: visibleName,
  holder: id,
  reserved: z.array(serial),
  products: z.array(productHead),
  retired: z.array(retiredRoster),
});
export type Heard = z.infer<typeof heard>;

/** What a shared ledger had that a ledger file cannot bring back. */
export const lineSetup = z.strictObject({ stations: z.array(visibleName), hasWebhook: z.boolean() });
export type LineSetup = z.infer<typeof lineSetup>;

/** The first thing that is wrong, with its field. It never quotes a value. */
export function describeIssue({ issues: [issue] }: z.ZodError): string {
  return [issue?.path.join("."), issue?.message].filter(Boolean).join(": ");
}
