import { onAbort, pause } from "../../link/time.ts";
import { cancelled } from "../../protocol/failure.ts";
import type { LedgerSigners } from "../ledger/ledger.ts";
import { notApproved } from "../ledger/wording.ts";
import { randomId } from "../run/tag.ts";
import type { Contact } from "./contact.ts";

const POLL_MS = 400;

function unlessAborted<Result>(work: Promise<Result>, signal?: AbortSignal): Promise<Result> {
  return new Promise((resolve, reject) => {
    const stop = onAbort(signal, () => reject(cancelled()));
    work.then(resolve, reject).finally(stop);
  });
}

export function signersAt(contact: Contact): LedgerSigners {
  return {
    mayHave: (name) =>
      contact.either(
        async () => (await contact.client.call("signing", {})).signers.includes(name),
        async () => true,
      ),
    async sign(request, signal) {
      const input = { id: randomId(), ...request };
      async function ask(): Promise<string> {
        const answer = await contact.client.call("sign", input);
        if ("notApproved" in answer) throw notApproved(answer.notApproved);
        // A ledger that is restored gets the signature back from this station's copy.
        await contact.learn([request.serial]);
        return answer.pem;
      }
      for (;;) {
        const asked = contact.either<string | undefined>(ask, async () => undefined);
        const pem = await unlessAborted(asked, signal);
        if (pem !== undefined) return pem;
        await pause(POLL_MS, signal);
      }
    },
  };
}
