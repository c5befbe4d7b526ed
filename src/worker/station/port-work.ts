import type { LineSettings } from "../../link/transport.ts";
import { Failure } from "../../protocol/failure.ts";
import { checkLedgerNamed } from "../../provisioning/ledger/identity.ts";
import type { Plan } from "../../provisioning/profile/plan.ts";
import { dryRun, type Preview } from "../../provisioning/run/dry-run.ts";
import type { StationCore } from "./station-core.ts";

/** The work that needs all of a station's ports. */
export class PortWork {
  readonly #core: StationCore;

  constructor(core: StationCore) {
    this.#core = core;
  }

  /** Takes in a port that has just been granted, of which no event tells. */
  async ports(): Promise<string[]> {
    const { runner, setup } = this.#core;
    return [...(await runner.ports.seats(setup.settings.simulated)).keys()];
  }

  /** Ends when the run has. */
  run(serialSettings: LineSettings): Promise<void> {
    const core = this.#core;
    return core.withPorts(async () => {
      const plan = await this.#plan();
      if (core.kind === "own") await core.backup.refuseWithoutCopy();
      const { connection, ledger, runner } = core;
      const approvedPlan = plan.approval && (() => core.followProduct().then(() => this.#readyPlan));
      await runner.run({ plan, approvedPlan, ledger, printer: core.labelPrinter }, core.setup.settings, serialSettings);
      // So that a ledger which has failed is opened afresh.
      if (runner.station?.halted) await connection.close().then(() => core.membership.look());
      // The setup says the same, and only for as long as it is true.
      if (runner.station && core.setup.why) runner.station.halted = undefined;
      runner.publish();
    });
  }

  dryRun(serialSettings: LineSettings): Promise<Preview[]> {
    const core = this.#core;
    return core.withPorts(async () => {
      const plan = await this.#plan();
      const ledger = await core.connection.tidied(() => true);
      if (!core.ledger.isPractice) checkLedgerNamed(plan.profile.ledger, await ledger.identity());
      return dryRun(plan, ledger, await core.runner.ports.devices(core.setup.settings.simulated, serialSettings));
    });
  }

  /** Ends with `endLesson`. */
  teachSockets(serialSettings: LineSettings): Promise<void> {
    return this.#core.withPorts(() => this.#core.runner.ports.teach(serialSettings));
  }

  async #plan(): Promise<Plan> {
    const core = this.#core;
    if (!core.setup.settings.simulated) await core.membership.look();
    if (!core.ledger.isPractice) await core.backup.prepare();
    await core.followProduct();
    return this.#readyPlan;
  }

  get #readyPlan(): Plan {
    const { whyNoRun, setup } = this.#core;
    if (whyNoRun || !setup.plan) throw new Failure("input", whyNoRun ?? "The setup is not ready.");
    return setup.plan;
  }
}
