import { connect } from "../../device/connection/connect.ts";
import type { LineSettings } from "../../link/transport.ts";
import { Failure } from "../../protocol/failure.ts";
import type { Claim, Ledger, Verdict } from "../../provisioning/ledger/ledger.ts";
import { oneAtATime } from "../../provisioning/ledger/memory-store.ts";
import { type GoodUnit, type NewStep, profileFromUnit, withStep } from "../../provisioning/profile/compose.ts";
import type { Plan } from "../../provisioning/profile/plan.ts";
import { dryRun, type Preview } from "../../provisioning/run/dry-run.ts";
import { newestRoster } from "../../provisioning/shared/rosters.ts";
import type { LedgerKind, RosterSource, Settings, SetupView, SimulatedKind } from "./api.ts";
import { Books } from "./books.ts";
import { readDropped } from "./dropped-files.ts";
import type { Floor } from "./floor.ts";
import { erasePracticeLedger, LOCAL_LEDGERS, type Shelved } from "./ledgers.ts";
import type { Membership } from "./membership.ts";
import type { Setup } from "./setup.ts";

const NOT_JOINED = "This address has a shared ledger, and this browser has not joined it. Give its token under Line.";

/** Takes the changes to a station in turn, and lets none through while its ports are at work. */
export class Desk {
  readonly books: Books;
  readonly #setup: Setup;
  readonly #floor: Floor;
  readonly #membership: Membership;
  readonly #inTurn = oneAtATime();
  #usingPorts = false;

  constructor(setup: Setup, floor: Floor, membership: Membership) {
    this.books = new Books(membership, () => this.#usingPorts);
    this.#setup = setup;
    this.#floor = floor;
    this.#membership = membership;
  }

  restore(): Promise<SetupView> {
    return this.#changeLine((membership) => this.#setup.restore().then(() => membership.restore()));
  }

  changeSettings(settings: Partial<Settings>): Promise<SetupView> {
    return this.#inTurn(async () => {
      if (Object.keys(settings).some((name) => name !== "sound")) this.#refuseIfBusy();
      if ("simulated" in settings) this.#forgetRun();
      await this.#setup.change(settings);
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

  startFromUnit(unit: GoodUnit): Promise<SetupView> {
    return this.setProfile(profileFromUnit(unit));
  }

  async startFromPort(port: string, line: LineSettings): Promise<SetupView> {
    const unit = await this.#withPorts(async () => {
      const device = (await this.#floor.devices(this.#setup.settings.simulated, line)).get(port);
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

  takeSharedRoster(): Promise<SetupView> {
    return this.#edit(async (setup) => {
      setup.roster = await newestRoster(this.#membership.client);
    });
  }

  setSecret(name: string, value: string): Promise<SetupView> {
    return this.#edit((setup) => void setup.secrets.set(name, value));
  }

  loadExample(): Promise<SetupView> {
    return this.#edit(async (setup) => {
      await erasePracticeLedger();
      this.#forgetRun();
      await setup.loadExample();
    });
  }

  /** Takes in a port that has just been granted, of which no event tells. */
  async ports(): Promise<string[]> {
    return [...(await this.#floor.seats(this.#setup.settings.simulated)).keys()];
  }

  /** Ends when the run has. */
  run(line: LineSettings): Promise<void> {
    return this.#withPorts(async () => {
      const [plan, { settings }, shelved] = [await this.#plan(), this.#setup, this.#shelved];
      if (!settings.operator.trim() || (this.#kind !== "shared" && !settings.station.trim()))
        throw new Failure("input", "Name the operator and the station first.");
      await this.#floor.run(
        plan,
        shelved.tidied(() => false),
        settings,
        line,
      );
      // So that a ledger which has failed is opened afresh.
      if (this.#floor.station?.halted) await shelved.close().then(() => this.#membership.look());
    });
  }

  dryRun(line: LineSettings): Promise<Preview[]> {
    const { simulated } = this.#setup.settings;
    return this.#withPorts(async () =>
      dryRun(await this.#plan(), await this.#shelved.tidied(() => true), await this.#floor.devices(simulated, line)),
    );
  }

  stop(): void {
    this.#floor.stop();
  }

  abort(): void {
    this.#floor.stop();
    this.#floor.station?.abort();
  }

  scan(text: string): void {
    this.#floor.station?.scan(text);
  }

  retry(port: string): void {
    this.#floor.station?.retry(port);
  }

  swapSimulated(port: string, kind: SimulatedKind): void {
    this.#floor.swapSimulated(port, kind);
  }

  async settle({ serial, tag }: Claim, verdict: Verdict): Promise<void> {
    const kind = this.#kind;
    const by = (kind === "shared" && this.#membership.view.admin) || this.#setup.settings.operator.trim();
    if (!by) throw new Failure("input", "Name the operator first, under Run.");
    const ledger = await this.books.open(kind);
    if (!(await ledger.settle({ serial, tag, verdict, by, at: new Date().toISOString() })))
      throw new Failure("refused", `The claim on ${serial} has changed meanwhile.`, "Look at it again.");
    await this.#floor.station?.recount(ledger);
    this.#floor.publish();
  }

  enter(token: string): Promise<SetupView> {
    return this.#changeLine((membership) => membership.enter(token, () => this.#refuseIfBusy()));
  }

  signOut(): Promise<SetupView> {
    return this.#changeLine(async (membership) => membership.signOut());
  }

  giveBack(): Promise<SetupView> {
    return this.#changeLine((membership) => {
      this.#refuseIfBusy();
      return membership.giveBack();
    });
  }

  leave(): Promise<SetupView> {
    return this.#changeLine(async (membership) => {
      this.#refuseIfBusy();
      await membership.leave();
      await this.#setup.change({ rehearsal: false });
      this.#forgetRun();
    });
  }

  get #view(): SetupView {
    const [view, line, ledger] = [this.#setup.view, this.#membership.view, this.#kind];
    // Its own ledger would give out the line's serials a second time.
    const isOutsider = ledger !== "practice" && line.served && !line.station;
    return { ...view, line, ledger, why: view.why ?? (isOutsider ? NOT_JOINED : undefined) };
  }

  get #kind(): LedgerKind {
    const [{ simulated, rehearsal }, { station, admin }] = [this.#setup.settings, this.#membership.view];
    if (simulated && !(rehearsal && station)) return "practice";
    return (station ?? admin) ? "shared" : "own";
  }

  get #shelved(): Shelved<Ledger> {
    const kind = this.#kind;
    return kind === "shared" ? this.#membership.ledger : LOCAL_LEDGERS[kind];
  }

  async #plan(): Promise<Plan> {
    if (!this.#setup.settings.simulated) await this.#membership.look();
    const { why } = this.#view;
    if (why || !this.#setup.plan) throw new Failure("input", why ?? "The setup is not ready.");
    return this.#setup.plan;
  }

  #changeLine(change: (membership: Membership) => Promise<void>): Promise<SetupView> {
    return this.#inTurn(() => change(this.#membership).then(() => this.#view));
  }

  #forgetRun(): void {
    this.#floor.station = undefined;
    this.#floor.publish();
  }

  #edit(change: (setup: Setup) => void | Promise<void>): Promise<SetupView> {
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
