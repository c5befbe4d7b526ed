import { Failure } from "../../protocol/failure.ts";
import { type Claim, type Ledger, REASON_LIMIT, type RevocationKind, type RevocationRequest } from "./ledger.ts";
import { whyNotRevoked } from "./wording.ts";

/** What a person asks for, checked against the claim that the person has looked at. */
export function revocationFor(claim: Claim, kind: RevocationKind, typed: string, by: string): RevocationRequest {
  const reason = typed.trim();
  if (!reason || reason.length > REASON_LIMIT || /\p{Cc}/u.test(reason))
    throw new Failure("input", `Give a reason of 1 to ${REASON_LIMIT} characters, on one line.`);
  const why = whyNotRevoked(kind, claim);
  if (why) throw new Failure("refused", why);
  return { serial: claim.serial, tag: claim.tag, kind, reason, by, at: new Date().toISOString() };
}

export async function revokeUnit(ledger: Ledger, request: RevocationRequest): Promise<void> {
  if (!(await ledger.revoke(request)))
    throw new Failure("refused", `The state of ${request.serial} has changed meanwhile.`, "Look at it again.");
}

/** What is left for the person to do. */
export function adviceAfter(kind: RevocationKind, { serial, certificates }: Claim): string[] {
  return [
    ...(kind === "replace" ? [`Run the new board at a station that scans serials, and scan ${serial}.`] : []),
    "Your servers accept the old certificates until you give them a new revocation list.",
    ...(certificates
      ? [
          `${serial} also has a certificate from a file. This ledger cannot put it on a revocation list, so have its CA revoke it.`,
        ]
      : []),
  ];
}
