import { addFact } from "../intake.ts";
import { type Claim, type ClaimRequest, isReplaced, type Refusal, type RevocationRequest } from "../ledger.ts";
import { whyNotRevoked } from "../wording.ts";
import type { ClaimTable } from "./claim-table.ts";

/** False if the claim is not the one named, or if there is nothing to revoke or to replace. */
export async function revokeRow(table: ClaimTable, request: RevocationRequest): Promise<boolean> {
  const { serial, tag, kind, reason, by, at } = request;
  const claim = await table.claim(serial);
  if (claim?.revocations?.some((each) => each.kind === kind && each.tag === tag && each.at === at)) return true;
  if (claim?.tag !== tag || whyNotRevoked(kind, claim)) return false;
  await addFact(table, claim, { kind, reason }, { by, at });
  return true;
}

/** The new board may have been given the MAC of the old one. */
function isOldBoard(claim: Claim, { tag, mac }: ClaimRequest): boolean {
  const isOfNewBoard = !isReplaced(claim) && (mac === claim.ownMac || mac === claim.givenMac);
  return (claim.replacedBoards ?? []).some(
    ({ tags, macs }) => (tag !== null && tags.includes(tag)) || (mac !== null && macs.includes(mac) && !isOfNewBoard),
  );
}

/** A board that was replaced is known by any tag that it has had, and by its MAC. */
export async function whyReplaced(table: ClaimTable, request: ClaimRequest): Promise<Refusal | undefined> {
  const { tag, mac } = request;
  for (const serial of [tag && (await table.serialWithTag(tag)), mac && (await table.serialWithMac(mac))]) {
    const claim = serial ? await table.claim(serial) : undefined;
    if (claim && isOldBoard(claim, request)) return { refused: "replaced", serial: claim.serial };
  }
  return undefined;
}
