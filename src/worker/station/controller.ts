import { connect } from "../../device/connection/connect.ts";
import type { LineSettings } from "../../link/transport.ts";
import { Failure } from "../../protocol/failure.ts";
import { type LabelPrinter, type PrintedLabel, reprintLabel, scanBack } from "../../provisioning/label/print.ts";
import { checkLedgerNamed } from "../../provisioning/ledger/identity.ts";
import type { Claim, Ledger, Verdict } from "../../provisioning/ledger/ledger.ts";
import { oneAtATime } from "../../provisioning/ledger/memory-store.ts";
import { type GoodUnit, type NewStep, profileFromUnit, withStep } from "../../provisioning/profile/compose.ts";
import { type Converted, convertProfile, readVersion1 } from "../../provisioning/profile/convert.ts";
import type { Plan } from "../../provisioning/profile/plan.ts";
import { dryRun, type Preview } from "../../provisioning/run/dry-run.ts";
import { newestRoster } from "../../provisioning/shared/rosters.ts";
import {
  LABEL_OUTPUTS,
  type LedgerKind,
  type PagePrinter,
  type RosterSource,
  type Settings,
  type SetupView,
} from "./api.ts";
import type { BrowserStores } from "./browser-stores.ts";
import { readDropped } from "./dropped-files.ts";
import { LedgerBackup } from "./ledger-backup.ts";
import type { LedgerConnection } from "./ledger-connection.ts";
import { LedgerReader } from "./ledger-reader.ts";
import type { Membership } from "./membership.ts";
import type { StationRunner } from "./runner.ts";
import { type Setup, sheetsIn } from "./setup.ts";
import { SetupLock } from "./setup-lock.ts";
import { loadPart } from "./stored-setup.ts";

const NOT_JOINED = "This address has a shared ledger, and this browser has not joined it. Give its token under Line.";

/** Takes the changes to a station in turn, and lets none through while its ports are at work. */
export class StationController {
  readonly reader: LedgerReader;
  readonly backup: LedgerBackup;
  readonly #stores: BrowserStores;
  readonly #setup: Setup;
  readonly #runner: StationRunner;
  readonly #membership: Membership;
  readonly #printer: PagePrinter;
  readonly #lock = new SetupLock();
  readonly #inTurn = oneAtATime();
  #usingPorts = false;
  #reprinted: PrintedLabel | undefined;

  constructor(
    setup: Setup,
    runner: StationRunner,
    stores: BrowserStores,
    membership: Membership,
    printer: PagePrinter,
  ) {
    this.#printer = printer;
    this.reader = new LedgerReader(stores, membership, () => this.#usingPorts);
    this.backup = new LedgerBackup(stores, membership, (work) => this.#withPorts(work));
    this.#stores = stores;
    this.#setup = setup;
    this.#runner = runner;
    this.#membership = membership;
  }

  restore(): Promise<SetupView> {
    return this.#changeMembership(async (membership) => {
      await Promise.all([this.#setup.restore(), this.#lock.isLocked()]);
      this.#runner.ports.sockets.restore((await loadPart("sockets")) ?? 0);
      await membership.restore();
    });
  }

  /** After the ledger has had news of its products. A run follows those by itself. */
  refresh(): Promise<SetupView> {
    return this.#changeMembership(async () => {});
  }

  changeLock(action: "set" | "open" | "close" | "remove", pin = ""): Promise<SetupView> {
    return this.#inTurn(() => this.#lock[action](pin).then(() => this.#view));
  }

  changeSettings(settings: Partial<Settings>): Promise<SetupView> {
    return this.#inTurn(async () => {
      const names = Object.keys(settings).filter((name) => name !== "sound");
      if (names.length > 0) this.#refuseIfBusy();
      if (names.some((name) => name !== "operator")) await this.#lock.refuseIfLocked();
      if ("simulated" in settings || "product" in settings) this.#forgetRun();
      await this.#setup.change(settings);
      if (names.length > 0) await this.#followProduct();
      return this.#view;
    });
  }

  setProfile(text: string): Promise<SetupView> {
    return this.#edit((setup) => {
      setup.profile = text;
    });
  }

  addStep(text: string, step: NewStep): Promise<SetupView> {
    return this.setProfile(withStep(text, step, "The profile"));
  }

  /** The text as version 2. Without a `ledger`, it names the one that this station's real units are in. */
  async convertProfile(text: string, product: string, ledger: string): Promise<Converted> {
    readVersion1(text, "The profile");
    return convertProfile(text, "The profile", { product, ledger: ledger.trim() || (await this.#realLedgerId()) });
  }

  startFromUnit(unit: GoodUnit): Promise<SetupView> {
    return this.setProfile(profileFromUnit(unit));
  }

  async startFromPort(port: string, serialSettings: LineSettings): Promise<SetupView> {
    const unit = await this.#withPorts(async () => {
      const device = (await this.#runner.ports.devices(this.#setup.settings.simulated, serialSettings)).get(port);
      if (!device) throw new Failure("port", `There is no ${port}.`);
      await connect(device, undefined);
      await device.link.close();
      return device.state;
    });
    return this.startFromUnit(unit);
  }

  addFiles(dropped: File[]): Promise<SetupView> {
    return this.#edit(async (setup) => {
      for (const [name, bytes] of await readDropped(dropped)) setup.files.set(name, bytes);
    });
  }

  removeFiles(): Promise<SetupView> {
    return this.#edit((setup) => setup.files.clear());
  }

  loadRoster(source: RosterSource): Promise<SetupView> {
    return this.#edit((setup) => setup.loadRoster(source));
  }

  sheetsIn(file: File): Promise<string[] | undefined> {
    return sheetsIn(file);
  }

  takeSharedRoster(): Promise<SetupView> {
    return this.#edit(async (setup) => {
      setup.roster = await newestRoster(this.#membership.client);
    });
  }

  setSecret(name: string, value: string): Promise<SetupView> {
    return this.#supply((setup) => void setup.secrets.set(name, value));
  }

  resupplyRoster(source: RosterSource): Promise<SetupView> {
    return this.#supply((setup) => setup.resupplyRoster(source));
  }

  resupplyFiles(dropped: File[]): Promise<SetupView> {
    return this.#supply(async (setup) => setup.resupplyFiles(await readDropped(dropped)));
  }

  loadExample(): Promise<SetupView> {
    return this.#supply(async (setup) => {
      await this.#lock.refuseIfLocked();
      await this.#stores.erasePractice();
      this.#forgetRun();
      await setup.loadExample();
      await this.#followProduct();
    });
  }

  /** Takes in a port that has just been granted, of which no event tells. */
  async ports(): Promise<string[]> {
    return [...(await this.#runner.ports.seats(this.#setup.settings.simulated)).keys()];
  }

  /** Ends when the run has. */
  run(serialSettings: LineSettings): Promise<void> {
    return this.#withPorts(async () => {
      const [plan, { settings }, connection] = [await this.#plan(), this.#setup, this.#connection];
      const approvedPlan = plan.approval && (() => this.#followProduct().then(() => this.#readyPlan));
      await this.#runner.run(
        {
          plan,
          approvedPlan,
          opening: connection.get(),
          isPractice: this.#kind === "practice",
          printer: this.#labelPrinter,
        },
        settings,
        serialSettings,
      );
      // So that a ledger which has failed is opened afresh.
      if (this.#runner.station?.halted) await connection.close().then(() => this.#membership.look());
    });
  }

  dryRun(serialSettings: LineSettings): Promise<Preview[]> {
    const { simulated } = this.#setup.settings;
    return this.#withPorts(async () => {
      const [plan, ledger] = [await this.#plan(), await this.#connection.tidied(() => true)];
      if (this.#kind !== "practice") checkLedgerNamed(plan.profile.ledger, await ledger.identity());
      return dryRun(plan, ledger, await this.#runner.ports.devices(simulated, serialSettings));
    });
  }

  /** Ends with `endLesson`. */
  teachSockets(serialSettings: LineSettings): Promise<void> {
    return this.#withPorts(() => this.#runner.ports.teach(serialSettings));
  }

  async reprint(serial: string, reason: string): Promise<void> {
    const { soundProfile: profile, settings } = this.#setup;
    if (!profile || !settings.operator.trim())
      throw new Failure("input", "Name the operator first, and load the profile.");
    const station = (this.#kind === "shared" && this.#membership.view.station) || settings.station.trim();
    const job = { profile, station, operator: settings.operator.trim(), printer: this.#labelPrinter };
    this.#reprinted = await reprintLabel({ ...job, ledger: await this.#connection.get() }, serial, reason);
  }

  async scanReprint(text: string): Promise<void> {
    if (this.#reprinted) await scanBack(this.#reprinted, text);
  }

  async settle({ serial, tag }: Claim, verdict: Verdict): Promise<void> {
    const kind = this.#kind;
    const by = (kind === "shared" && this.#membership.view.admin) || this.#setup.settings.operator.trim();
    if (!by) throw new Failure("input", "Name the operator first, under Run.");
    const ledger = await this.reader.open(kind);
    if (!(await ledger.settle({ serial, tag, verdict, by, at: new Date().toISOString() })))
      throw new Failure("refused", `The claim on ${serial} has changed meanwhile.`, "Look at it again.");
    await this.#runner.station?.recount(ledger);
    this.#runner.publish();
  }

  enter(token: string): Promise<SetupView> {
    return this.#changeMembership((membership) => membership.enter(token, () => this.#refuseIfBusy()));
  }

  signOut(): Promise<SetupView> {
    return this.#changeMembership(async (membership) => membership.signOut());
  }

  giveBack(): Promise<SetupView> {
    return this.#changeMembership((membership) => {
      this.#refuseIfBusy();
      return membership.giveBack();
    });
  }

  leave(): Promise<SetupView> {
    return this.#changeMembership(async (membership) => {
      this.#refuseIfBusy();
      await this.#lock.refuseIfLocked();
      await membership.leave();
      await this.#setup.change({ rehearsal: false, product: "" });
      this.#forgetRun();
    });
  }

  get #view(): SetupView {
    const [view, line, ledger] = [this.#setup.view, this.#membership.view, this.#kind];
    return { ...view, line, ledger, lock: this.#lock.state, whyNoRun: this.#whyNoRun };
  }

  get #whyNoRun(): string | undefined {
    const { served, station } = this.#membership.view;
    // Its own ledger would give out the line's serials a second time.
    const isOutsider = this.#kind !== "practice" && served && !station;
    return this.#setup.why ?? (isOutsider ? NOT_JOINED : undefined);
  }

  get #kind(): LedgerKind {
    const [{ simulated, rehearsal }, { station, admin }] = [this.#setup.settings, this.#membership.view];
    if (simulated && !(rehearsal && station)) return "practice";
    return (station ?? admin) ? "shared" : "own";
  }

  get #connection(): LedgerConnection<Ledger> {
    const kind = this.#kind;
    return kind === "shared" ? this.#membership.ledger : this.#stores[kind];
  }

  async #realLedgerId(): Promise<string> {
    const { served, station, admin } = this.#membership.view;
    if (served && !(station ?? admin)) throw new Failure("input", NOT_JOINED);
    const identity = await (await this.reader.open((station ?? admin) ? "shared" : "own")).identity({ create: true });
    if (!identity)
      throw new Failure("failed", "The ledger's id is not known yet.", "Connect to the ledger, or type its id.");
    return identity.id;
  }

  async #plan(): Promise<Plan> {
    if (!this.#setup.settings.simulated) await this.#membership.look();
    if (this.#kind !== "practice") await this.backup.prepare();
    await this.#followProduct();
    return this.#readyPlan;
  }

  get #readyPlan(): Plan {
    const why = this.#whyNoRun;
    if (why || !this.#setup.plan) throw new Failure("input", why ?? "The setup is not ready.");
    return this.#setup.plan;
  }

  #changeMembership(change: (membership: Membership) => Promise<void>): Promise<SetupView> {
    return this.#inTurn(async () => {
      await change(this.#membership);
      if (!this.#usingPorts) await this.#followProduct();
      return this.#view;
    });
  }

  #followProduct(): Promise<void> {
    const { ledger, view } = this.#membership;
    return this.#setup.follow(
      view.station && this.#setup.settings.product ? async () => (await ledger.get()).products : undefined,
    );
  }

  get #labelPrinter(): LabelPrinter {
    const { labels } = this.#setup.settings;
    return { name: LABEL_OUTPUTS[labels], print: (label) => this.#printer(label, labels) };
  }

  #forgetRun(): void {
    this.#runner.station = undefined;
    this.#runner.publish();
  }

  #edit(change: (setup: Setup) => void | Promise<void>): Promise<SetupView> {
    return this.#supply(async (setup) => {
      await this.#lock.refuseIfLocked();
      if (setup.product) throw new Failure("refused", "A product comes from the ledger, and cannot be changed here.");
      await change(setup);
    });
  }

  /** What an operator may do too, since it changes nothing that was set up. */
  #supply(change: (setup: Setup) => void | Promise<void>): Promise<SetupView> {
    return this.#inTurn(async () => {
      this.#refuseIfBusy();
      await change(this.#setup);
      await this.#setup.update();
      return this.#view;
    });
  }

  /** Starts after the edits that came before it, and lets none through until it has ended. */
  async #withPorts<Result>(work: () => Promise<Result>): Promise<Result> {
    await this.#inTurn(async () => {
      this.#refuseIfBusy();
      this.#usingPorts = true;
    });
    try {
      return await work();
    } finally {
      this.#usingPorts = false;
    }
  }

  #refuseIfBusy(): void {
    if (this.#usingPorts) throw new Failure("failed", "The station is at work.", "Stop it first.");
  }
}
