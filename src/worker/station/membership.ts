import { Failure, isFailure } from "../../protocol/failure.ts";
import type { Store } from "../../provisioning/ledger/store.ts";
import { type Client, clientOf, forgetToken, Outage, readToken } from "../../provisioning/ledger-client/client.ts";
import type { ContactStatus } from "../../provisioning/ledger-client/contact.ts";
import { openStationLedger, type StationLedger } from "../../provisioning/ledger-client/station-ledger.ts";
import type { LineMembership } from "./api.ts";
import { type BrowserStores, copyStoreName } from "./browser-stores.ts";
import { LedgerConnection } from "./ledger-connection.ts";
import { ledgerRosterCaches } from "./roster-cache.ts";
import { loadPart, saveSetup } from "./stored-setup.ts";

/**
 * Who this page is to the shared ledger at its own address. A station's token is in a cookie that no script can read.
 * An admin's is only in this object.
 */
export class Membership {
  view: LineMembership = { served: false };
  readonly ledger = new LedgerConnection(() => this.#open());
  readonly #stores: BrowserStores;
  readonly #byCookie: Client;
  readonly #heard: (status: ContactStatus | undefined) => void;
  #admin: Client | undefined;

  constructor(url: string, stores: BrowserStores, heard: (status: ContactStatus | undefined) => void) {
    this.#stores = stores;
    this.#byCookie = clientOf(url);
    this.#heard = heard;
  }

  /** With the most rights that the page has. */
  get client(): Client {
    return this.#admin ?? this.#byCookie;
  }

  async restore(): Promise<void> {
    this.view = (await loadPart("line")) ?? this.view;
    await this.look();
  }

  /** Finds out whether a ledger is there. A station that has joined does not wait for it. */
  async look(): Promise<void> {
    // If it cannot be opened, whatever needs it says why.
    if (this.view.station) return void this.ledger.get().catch(() => {});
    const served = await this.#byCookie.call("hello", {}).then(
      () => true,
      (error) => (error instanceof Outage ? this.view.served : isFailure(error, "refused")),
    );
    if (served !== this.view.served) await this.#store({ served });
  }

  /** Joins as a station, or signs in as an admin, as the token has it. */
  async enter(token: string, refuseIfBusy: () => void): Promise<void> {
    const client = clientOf(this.#byCookie.url, readToken(token));
    const { name, role } = await client.call("hello", {});
    if (role === "admin") {
      this.#admin = client;
      this.view = { ...this.view, admin: name };
      return;
    }
    refuseIfBusy();
    const { station = name } = this.view;
    if (station.toLowerCase() !== name.toLowerCase())
      throw new Failure("input", `This browser is ${station}, and the token is for ${name}.`, "Leave the line first.");
    await client.call("remember", {});
    await this.#byCookie.call("hello", {}).catch((error) => {
      if (!isFailure(error, "refused")) throw error;
      throw new Failure("failed", "The browser did not keep the token.", "Allow this site to set cookies.");
    });
    await this.ledger.close();
    // The copy is started first, since a station without one could not open in an outage.
    await (await this.#open(name)).close();
    await this.#store({ served: true, station: name });
    await this.ledger.get();
  }

  signOut(): void {
    this.#admin = undefined;
    this.view = { ...this.view, admin: undefined };
  }

  async giveBack(): Promise<void> {
    await (await this.ledger.get()).giveBack();
  }

  /** The copy stays, with all that a ledger which refuses this station has not taken. */
  async leave(): Promise<void> {
    const { offline } = await (await this.ledger.get()).contact.beat();
    if (offline) throw new Failure("failed", offline, "Leave when it is back, and has this station's records.");
    await this.giveBack();
    await this.ledger.close();
    await forgetToken(this.#byCookie.url);
    await this.#store({ station: undefined });
    this.#heard(undefined);
    await this.look();
  }

  openCopy(station: string = this.view.station as string): Promise<Store> {
    return this.#stores.open(copyStoreName(station));
  }

  async #open(station?: string): Promise<StationLedger> {
    const ledger = await openStationLedger(this.#byCookie, await this.openCopy(station), ledgerRosterCaches);
    this.#heard(ledger.contact.status);
    ledger.contact.changed.add(this.#heard);
    return ledger;
  }

  async #store(changes: Partial<LineMembership>): Promise<void> {
    const { served, station } = { ...this.view, ...changes };
    await saveSetup({ line: { served, station } });
    this.view = { ...this.view, ...changes };
  }
}
