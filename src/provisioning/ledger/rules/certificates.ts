import type { AttemptRecord } from "../../records/record.ts";
import { serialKey } from "../../roster/roster.ts";
import type { Author } from "../facts.ts";
import { addFact } from "../intake.ts";
import type { CertificateRequest, Refusal } from "../ledger.ts";
import { type ClaimTable, claimOn } from "./claim-table.ts";

export const SHA256 = /^[0-9a-f]{64}$/;

/** The serial of another row that has one of these certificates or keys. */
export async function otherOwner(
  table: ClaimTable,
  serial: string,
  certificates: readonly string[],
): Promise<string | undefined> {
  for (const hash of certificates) {
    const owner = await table.serialWithCertificate(hash);
    if (owner !== undefined && serialKey(owner) !== serialKey(serial)) return owner;
  }
  return undefined;
}

/** A row keeps every certificate that its unit was ever to get, until a person releases the row. */
export async function claimCertificates(
  table: ClaimTable,
  request: CertificateRequest,
  author?: Author,
): Promise<Refusal | undefined> {
  const { serial, tag, certificates } = request;
  const claim = await claimOn(table, serial);
  if (claim?.tag !== tag || claim.state === "scrapped") return { refused: "stale", serial };
  const other = await otherOwner(table, serial, certificates);
  if (other !== undefined) return { refused: "certificate-taken", serial: claim.serial, other };
  if (author?.stamp || certificates.some((hash) => !claim.certificates?.includes(hash)))
    await addFact(
      table,
      request,
      { kind: "certificates", certificates: [...certificates] },
      author ?? { by: claim.station },
    );
  return undefined;
}

/**
 * The hashes of the certificates that a record shows on a passed unit. Release 0.1.0 claims no certificates, so its
 * records are all that tells of them. They include those that all units share, which no row ever asks to claim.
 */
export function certificatesPassed({ outcome, steps }: AttemptRecord): string[] {
  if (outcome !== "pass") return [];
  const measured = steps
    .flatMap(({ measurements }) => measurements)
    .filter(({ name }) => /^certificate \d+$/.test(name));
  return [...new Set(measured.map(({ value }) => String(value)).filter((value) => SHA256.test(value)))];
}
