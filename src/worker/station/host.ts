import { connect } from "../../device/connection/connect.ts";
import { toCsv } from "../../diagnostics/csv.ts";
import type { LineSettings } from "../../link/transport.ts";
import { Failure, toProblem } from "../../protocol/failure.ts";
import {
  type Claim,
  isInDoubt,
  type Ledger,
  type RecordFilter,
  type RecordPage,
  type Verdict,
} from "../../provisioning/ledger/ledger.ts";
import { oneAtATime } from "../../provisioning/ledger/memory-store.ts";
import { type GoodUnit, type NewStep, profileFromUnit, withStep } from "../../provisioning/profile/compose.ts";
import type { Plan } from "../../provisioning/profile/plan.ts";
import { allRecords, type Summary, summarize } from "../../provisioning/records/search.ts";
import { tableOf } from "../../provisioning/records/table.ts";
import { serialKey } from "../../provisioning/roster/roster.ts";
import { dryRun, type Preview } from "../../provisioning/run/dry-run.ts";
import type { Settled } from "../api.ts";
import type { RosterSource, RunView, Settings, SetupView, SimulatedKind } from "./api.ts";
import { readDropped } from "./dropped-files.ts";
import { Floor } from "./floor.ts";
import { erasePracticeLedger, ledgerFor } from "./ledgers.ts";
import { Setup } from "./setup.ts";

/** All that the Station page can ask of its worker. */
export class Desk {
  readonly #setup = new Setup();
  readonly #floor: Floor;
  readonly #inTurn = oneAtATime();
  #usingPorts = false;

  constructor(listener: (view: RunView) => void) {
    this.#floor = new Floor(listener);
  }

  restore(): Promise<SetupView> {
    return this.#inTurn(() => this.#setup.restore().then(() => this.#setup.view));
  }

  changeSettings(settings: Partial<Settings>): Promise<SetupView> {
    return this.#inTurn(async () => {
      if (Object.keys(settings).some((name) => name !== "sound")) this.#refuseIfBusy();
      if ("simulated" in settings) this.#forgetRun();
      await this.#setup.change(settings);
      return this.#setup.view;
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
    return this.#withPorts(() => {
      const { settings } = this.#setup;
      if (!settings.operator.trim() || !settings.station.trim())
        throw new Failure("input", "Name the operator and the station first.");
      return this.#floor.run(this.#plan(), settings, line);
    });
  }

  dryRun(line: LineSettings): Promise<Preview[]> {
    const { simulated } = this.#setup.settings;
    return this.#withPorts(async () =>
      dryRun(this.#plan(), await this.#ledger(), await this.#floor.devices(simulated, line)),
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

  async records(query: Parameters<Ledger["records"]>[0]): Promise<RecordPage> {
    return (await this.#ledger()).records(query);
  }

  async summary(filter: RecordFilter): Promise<Summary> {
    return summarize(allRecords(await this.#ledger(), filter));
  }

  async exportRecords(filter: RecordFilter, format: "json" | "csv"): Promise<string> {
    const records = allRecords(await this.#ledger(), filter);
    if (format === "csv") return toCsv(...(await tableOf(records)));
    const lines: string[] = [];
    for await (const record of records) lines.push(JSON.stringify(record));
    return `[\n${lines.join(",\n")}\n]\n`;
  }

  async capture(id: string): Promise<Uint8Array> {
    const capture = await (await this.#ledger()).capture(id);
    if (!capture) throw new Failure("failed", "The ledger has no capture of this attempt.");
    return capture;
  }

  /** The claim on this serial, or else those in doubt that no port is working on. */
  async claims(serial: string): Promise<Claim[]> {
    const ledger = await this.#ledger();
    const claims = await ledger.claims();
    const busy = new Set((await ledger.unfinished()).map(({ unit }) => unit.serial));
    const wanted = serialKey(serial.trim());
    return claims.filter((claim) =>
      wanted ? serialKey(claim.serial) === wanted : isInDoubt(claim) && !busy.has(claim.serial),
    );
  }

  async settle({ serial, tag }: Claim, verdict: Verdict): Promise<void> {
    const by = this.#setup.settings.operator.trim();
    if (!by) throw new Failure("input", "Name the operator first, under Run.");
    if (!(await (await this.#ledger()).settle({ serial, tag, verdict, by, at: new Date().toISOString() })))
      throw new Failure("refused", `The claim on ${serial} has changed meanwhile.`, "Look at it again.");
    await this.#floor.station?.recount(await this.#ledger());
    this.#floor.publish();
  }

  #ledger(): Promise<Ledger> {
    return ledgerFor(this.#setup.settings.simulated, () => this.#usingPorts);
  }

  #plan(): Plan {
    if (!this.#setup.plan) throw new Failure("input", this.#setup.view.why ?? "The setup is not ready.");
    return this.#setup.plan;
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
      return this.#setup.view;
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

export class StationHost {
  readonly #desk: Desk;

  constructor(listener: (view: RunView) => void) {
    this.#desk = new Desk(listener);
  }

  async call(name: keyof Desk, args: unknown[]): Promise<Settled<unknown>> {
    try {
      return { value: await Reflect.apply(this.#desk[name], this.#desk, args) };
    } catch (error) {
      return { problem: toProblem(error) };
    }
  }
}
