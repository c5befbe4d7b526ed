import type { Claim, Ledger } from "../../provisioning/ledger/ledger.ts";
import { type LedgerPart, partsOf, sharedPartsOf } from "../../provisioning/ledger-client/ledger-file.ts";
import { remoteLedger } from "../../provisioning/ledger-client/remote-ledger.ts";
import type { LedgerKind } from "./api.ts";
import type { BrowserStores } from "./browser-stores.ts";
import type { LedgerConnection } from "./ledger-connection.ts";
import type { Membership } from "./membership.ts";

/** One of the page's ledgers, and all in which it differs from the others. */
export interface PageLedger {
  /** It is only for simulated units. */
  readonly isPractice: boolean;
  /** A station holds some of its rows for an outage. */
  readonly hasReserve: boolean;
  /** The way in which a station reaches it. */
  readonly connection: LedgerConnection<Ledger>;
  /** The name under which it knows this station, if that is not the one in the settings. */
  station(): string | undefined;
  /** The name of its admin, if one is signed in. */
  admin(): string | undefined;
  /** With the most rights that the page has. */
  open(): Promise<Ledger>;
  /** Never a station's copy, which would pass for the whole line. */
  whole(): Promise<Ledger>;
  /** For its backup file. */
  parts(): Promise<AsyncIterable<LedgerPart>>;
  maySettle(claim: Claim): boolean;
  /** Refuses if a revocation list that is made now could lack a certificate. */
  checkMayList(): Promise<void>;
}

export function pageLedgers(
  stores: BrowserStores,
  membership: Membership,
  isRunningHere: () => boolean,
): Record<LedgerKind, PageLedger> {
  function inBrowser(connection: LedgerConnection<Ledger>, isPractice: boolean): PageLedger {
    const open = (): Promise<Ledger> => connection.tidied(isRunningHere);
    return {
      isPractice,
      hasReserve: false,
      connection,
      station: () => undefined,
      admin: () => undefined,
      open,
      whole: open,
      parts: async () => partsOf(await open()),
      maySettle: () => true,
      checkMayList: async () => {},
    };
  }

  const whole = async (): Promise<Ledger> => remoteLedger(membership.client);
  const shared: PageLedger = {
    isPractice: false,
    hasReserve: true,
    connection: membership.ledger,
    station: () => membership.view.station,
    admin: () => membership.view.admin,
    open: () => (membership.view.admin ? whole() : membership.ledger.tidied(isRunningHere)),
    whole,
    parts: async () => sharedPartsOf(membership.client),
    maySettle: ({ station }) => Boolean(membership.view.admin) || station === membership.view.station,
    checkMayList: async () =>
      (await import("../../provisioning/identity/revocation-list.ts")).checkMayList(membership.client),
  };
  return { own: inBrowser(stores.own, false), practice: inBrowser(stores.practice, true), shared };
}
