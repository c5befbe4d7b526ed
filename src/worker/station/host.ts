import type { MarkerStorage } from "../../provisioning/backup/loss-watch.ts";
import type { ContactStatus } from "../../provisioning/shared/contact.ts";
import type { PagePrinter, RunView } from "./api.ts";
import { BrowserStores } from "./browser-stores.ts";
import { StationController } from "./controller.ts";
import type { LedgerBackup } from "./ledger-backup.ts";
import type { LedgerReader } from "./ledger-reader.ts";
import { LineService } from "./line-service.ts";
import { Membership } from "./membership.ts";
import { RunControls } from "./run-controls.ts";
import { StationRunner } from "./runner.ts";
import { Setup } from "./setup.ts";

/** All that the Station page can ask of its worker. */
export class StationHost {
  readonly controller: StationController;
  readonly controls: RunControls;
  readonly reader: LedgerReader;
  readonly backup: LedgerBackup;
  readonly lineService: LineService;

  /** `url` is the page's own folder, where a shared ledger may answer. */
  constructor(
    url: string,
    markers: MarkerStorage,
    changed: (view: RunView) => void,
    heard: (status: ContactStatus | undefined) => void,
    print: PagePrinter,
  ) {
    const stores = new BrowserStores(markers);
    const [setup, membership] = [new Setup(), new Membership(url, stores, heard)];
    const runner = new StationRunner(changed);
    this.controller = new StationController(setup, runner, stores, membership, print);
    this.controls = new RunControls(runner);
    this.reader = this.controller.reader;
    this.backup = this.controller.backup;
    this.lineService = new LineService(membership, setup);
  }
}
