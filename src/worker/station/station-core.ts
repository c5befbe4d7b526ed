import pLimit from "p-limit";
import { Failure } from "../../protocol/failure.ts";
import type { LabelPrinter } from "../../provisioning/label/print.ts";
import type { Ledger } from "../../provisioning/ledger/ledger.ts";
import { LABEL_OUTPUTS, type LedgerKind, type PagePrinter, type SetupView } from "./api.ts";
import type { BrowserStores } from "./browser-stores.ts";
import { LedgerBackup } from "./ledger-backup.ts";
import type { LedgerConnection } from "./ledger-connection.ts";
import { LedgerReader } from "./ledger-reader.ts";
import type { Membership } from "./membership.ts";
import { type PageLedger, pageLedgers } from "./page-ledgers.ts";
import type { StationRunner } from "./runner.ts";
import { Setup } from "./setup.ts";
import { SetupLock } from "./setup-lock.ts";

export const NOT_JOINED =
  "This address has a shared ledger, and this browser has not joined it. Give its token under Line.";

/** The parts of a station. It takes their changes in turn, and lets none through while its ports are at work. */
export class StationCore {
  readonly setup = new Setup();
  readonly lock = new SetupLock();
  readonly inTurn = pLimit(1);
  readonly runner: StationRunner;
  readonly stores: BrowserStores;
  readonly membership: Membership;
  readonly ledgers: Record<LedgerKind, PageLedger>;
  readonly reader: LedgerReader;
  readonly backup: LedgerBackup;
  readonly #printer: PagePrinter;
  #isBusy = false;

  constructor(runner: StationRunner, stores: BrowserStores, membership: Membership, printer: PagePrinter) {
    this.runner = runner;
    this.stores = stores;
    this.membership = membership;
    this.#printer = printer;
    this.ledgers = pageLedgers(stores, membership, () => this.#isBusy);
    this.reader = new LedgerReader(this.ledgers, membership);
    this.backup = new LedgerBackup(stores, membership, this.lock, (work) => this.withPorts(work));
  }

  get isBusy(): boolean {
    return this.#isBusy;
  }

  get view(): SetupView {
    const line = this.membership.view;
    return { ...this.setup.view, line, ledger: this.kind, lock: this.lock.state, whyNoRun: this.whyNoRun };
  }

  get whyNoRun(): string | undefined {
    const { served, station } = this.membership.view;
    // Its own ledger would give out the line's serials a second time.
    const isOutsider = !this.ledger.isPractice && served && !station;
    return this.setup.why ?? (isOutsider ? NOT_JOINED : undefined);
  }

  get kind(): LedgerKind {
    const { simulated, rehearsal } = this.setup.settings;
    const { station, admin } = this.membership.view;
    if (simulated && !(rehearsal && station)) return "practice";
    return (station ?? admin) ? "shared" : "own";
  }

  /** The one that a run would use now. */
  get ledger(): PageLedger {
    return this.ledgers[this.kind];
  }

  get connection(): LedgerConnection<Ledger> {
    return this.ledger.connection;
  }

  /** As records and labels name this station. */
  get stationName(): string {
    return this.ledger.station() || this.setup.settings.station.trim();
  }

  get labelPrinter(): LabelPrinter {
    const { labels } = this.setup.settings;
    return { name: LABEL_OUTPUTS[labels], print: (label) => this.#printer(label, labels) };
  }

  /** Takes in what other tabs have changed, and says whether they have. A run keeps the setup that it began with. */
  async catchUp(): Promise<boolean> {
    await this.lock.isLocked();
    if (this.#isBusy || !(await this.setup.catchUp())) return false;
    this.runner.forget();
    await this.followProduct();
    return true;
  }

  /** Makes a change in its turn, to the setup as it is stored by then. */
  change(work: () => unknown): Promise<SetupView> {
    return this.inTurn(async () => {
      await this.catchUp();
      await work();
      return this.view;
    });
  }

  followProduct(): Promise<void> {
    const { ledger, view } = this.membership;
    return this.setup.follow(
      view.station && this.setup.settings.product ? async () => (await ledger.get()).products : undefined,
    );
  }

  /** Starts after the changes that came before it, and lets none through until it has ended. */
  async withPorts<Result>(work: () => Promise<Result>): Promise<Result> {
    await this.inTurn(async () => {
      this.refuseIfBusy();
      if (await this.catchUp())
        throw new Failure("failed", "The setup has been changed in another tab.", "Look at it, and try again.");
      this.#isBusy = true;
    });
    try {
      return await work();
    } finally {
      this.#isBusy = false;
    }
  }

  refuseIfBusy(): void {
    if (this.#isBusy) throw new Failure("failed", "The station is at work.", "Stop it first.");
  }
}
