import { Failure, type Problem } from "../../protocol/failure.ts";
import type { Signer } from "../identity/signer.ts";
import type { Claim, LedgerSigners } from "../ledger/ledger.ts";
import type { Batch, BatchSettings } from "./batch.ts";

type Signing = Pick<BatchSettings, "plan" | "ledger" | "signers">;

/** The ledger's signers, if one of those is to sign. A program at the station comes first. */
function signersOfLedger({ plan, ledger, signers }: Signing): LedgerSigners | undefined {
  const name = plan.profile.identity?.signer;
  if (name === undefined || signers?.has(name) || !plan.approval) return undefined;
  return ledger.line.signers;
}

/** Refuses a profile whose signer is neither at this station nor at its ledger. */
export async function checkSigner(signing: Signing): Promise<void> {
  const name = signing.plan.profile.identity?.signer;
  if (name === undefined || signing.signers?.has(name)) return;
  const ofLedger = signersOfLedger(signing);
  if (!ofLedger)
    throw new Failure(
      "input",
      `The profile's certificates are signed by ${name}, which this station does not have.`,
      `Run it with "wgm provision --program ${name}=PATH", or publish it to a shared ledger that has this signer.`,
    );
  if (!(await ofLedger.mayHave(name)))
    throw new Failure(
      "input",
      `The product's certificates are signed by ${name}, which the ledger does not have.`,
      `Start the ledger with: wgm ledger --program ${name}=PATH`,
    );
}

/** Why no unit is started just now. */
export function whyUnitsWait(signing: Signing): Problem | undefined {
  if (!signersOfLedger(signing) || !signing.ledger.line.isOffline()) return undefined;
  const message = "The unit waits for the ledger, which signs its certificate.";
  return { kind: "failed", message, advice: "Leave it plugged in. It starts when the ledger is back." };
}

/** Undefined if the profile has no signer. With the ledger's, a unit waits for the end of an outage. */
export function signerFor(batch: Batch, { serial, tag }: Claim): Signer | undefined {
  const { plan, signers, basis } = batch;
  const ofLedger = signersOfLedger(batch);
  if (!ofLedger || !basis) return signers?.get(plan.profile.identity?.signer ?? "");
  return async (request, signal) => {
    if (request.kind !== "certificate") throw new Error("A ledger signs only certificates for its stations.");
    return ofLedger.sign({ serial, tag, basis, csr: request.csr }, signal);
  };
}
