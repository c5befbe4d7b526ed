import type { CertificatesOf, Line } from "../ledger/ledger.ts";
import type { Store } from "../ledger/store.ts";
import { notApproved } from "../ledger/wording.ts";
import { serialKey } from "../roster/roster.ts";
import type { Contact } from "./contact.ts";
import { signersAt } from "./ledger-signers.ts";
import { inCopy } from "./station-copy.ts";

/**
 * Holds so many rows of a roster that has been added: the next free ones, or those after each scanned serial. Their
 * certificates are held with them, since no other can be given out in an outage.
 */
export type Reserve = (
  roster: string,
  count: number,
  byScan?: boolean,
  certificatesOf?: CertificatesOf,
) => Promise<void>;

/** The line of a shared ledger, as the station with this copy sees it. */
export function sharedLine(contact: Contact, store: Store, reserveRows: Reserve): Line {
  const { client } = contact;
  const ifOnline = <Answer>(ask: () => Promise<Answer>): Promise<Answer | undefined> =>
    contact.either<Answer | undefined>(ask, async () => undefined);

  return {
    nameOf: () => contact.status.station,
    answersFor: ({ station }) => station === contact.status.station,
    isOffline: () => contact.status.offline !== undefined,
    checkIn: async () => (await contact.beat()).refusal,
    onApprovals(listener) {
      let heard = JSON.stringify(contact.status.catalogue);
      return contact.changed.add(({ catalogue }) => {
        const before = heard;
        heard = JSON.stringify(catalogue);
        if (heard !== before) listener();
      });
    },
    time: () => ifOnline(async () => Date.parse((await client.call("signing", {})).now)),
    // An approved roster agreed with the ledger when it was published. A unit from an outage can contradict it later, and
    // must not stop the whole line: it is set aside, and no claim ever gives its MAC to another unit.
    async tolerance() {
      const flags = await ifOnline(() => client.call("flags", {}));
      const flagged = flags && new Set(flags.map(({ serial }) => serialKey(serial)));
      return ({ serial, state, everPassed }, field) =>
        field === "mac" || state === "scrapped" || !everPassed || (flagged?.has(serialKey(serial)) ?? true);
    },
    async announce({ profile, hash, approval, roster, reserve, byScan, certificatesOf }) {
      const basis = { hash, roster: await inCopy(store, (copy) => copy.sharedId(roster)), approval };
      const whyNotApproved = (): Promise<string | undefined> => inCopy(store, (copy) => copy.whyNotApproved(basis));
      const reason = await whyNotApproved();
      if (reason) throw notApproved(reason);
      contact.runs = { profile, basis };
      await reserveRows(roster, reserve, byScan, certificatesOf);
      return { basis, whyNotApproved };
    },
    signers: signersAt(contact),
  };
}
