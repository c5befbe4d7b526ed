import { connect } from "../../device/connection/connect.ts";
import type { LineSettings } from "../../link/transport.ts";
import { Failure } from "../../protocol/failure.ts";
import { newestRoster } from "../../provisioning/ledger-client/rosters.ts";
import { type GoodUnit, type NewStep, profileFromUnit, withStep } from "../../provisioning/profile/compose.ts";
import { type Converted, convertProfile, readVersion1 } from "../../provisioning/profile/convert.ts";
import type { RosterChoices, RosterSource, Settings, SetupView } from "./api.ts";
import { readDropped } from "./dropped-files.ts";
import type { Membership } from "./membership.ts";
import { withCache } from "./roster-cache.ts";
import { rosterChoices, type Setup } from "./setup.ts";
import { NOT_JOINED, type StationCore } from "./station-core.ts";
import { loadPart } from "./stored-setup.ts";

interface SettingRule {
  /** `any time` is also during a run, and `between runs` needs no PIN. */
  when: "any time" | "between runs" | "unlocked";
  /** The last run's tiles speak of other units then. */
  forgetsRun?: true;
}

/** A product and its rosters need no PIN, because the ledger approves them. */
const SETTING_RULES: Record<keyof Settings, SettingRule> = {
  sound: { when: "any time" },
  operator: { when: "between runs" },
  product: { when: "between runs", forgetsRun: true },
  productRoster: { when: "between runs", forgetsRun: true },
  simulated: { when: "unlocked", forgetsRun: true },
  station: { when: "unlocked" },
  byScan: { when: "unlocked" },
  rehearsal: { when: "unlocked" },
  reserve: { when: "unlocked" },
  labels: { when: "unlocked" },
};

/** The changes to a station's setup, and who may make each. */
export class StationController {
  readonly #core: StationCore;

  constructor(core: StationCore) {
    this.#core = core;
  }

  restore(): Promise<SetupView> {
    const { setup, runner } = this.#core;
    return this.#changeMembership(async (membership) => {
      await setup.restore();
      runner.ports.sockets.restore((await loadPart("sockets")) ?? 0);
      await membership.restore();
    });
  }

  /** After news of the ledger's products, or from another tab. */
  refresh(): Promise<SetupView> {
    const { lock, setup, runner } = this.#core;
    return this.#changeMembership(async () => {
      if (runner.phase === "running" && lock.state === "locked" && (await setup.isOutdated()))
        runner.halt(new Failure("failed", "Another tab has changed the setup and locked it.", "Press Start again."));
    });
  }

  changeLock(action: "set" | "open" | "close" | "remove", pin = ""): Promise<SetupView> {
    return this.#core.change(() => this.#core.lock[action](pin));
  }

  /** The way back from a forgotten PIN. What it has locked goes with it, unless an admin of the ledger is signed in. */
  forgetPin(): Promise<SetupView> {
    const { lock, setup, membership, runner } = this.#core;
    return this.#core.change(async () => {
      this.#core.refuseIfBusy();
      if (!membership.view.admin) await setup.erase();
      await lock.forget();
      runner.forget();
    });
  }

  changeSettings(settings: Partial<Settings>): Promise<SetupView> {
    const core = this.#core;
    return core.change(async () => {
      const rules = Object.keys(settings).map((name) => SETTING_RULES[name as keyof Settings]);
      const touchesRun = rules.some(({ when }) => when !== "any time");
      if (touchesRun) core.refuseIfBusy();
      if (rules.some(({ when }) => when === "unlocked")) await core.lock.refuseIfLocked();
      if (rules.some(({ forgetsRun }) => forgetsRun)) core.runner.forget();
      await core.setup.change(settings);
      if (touchesRun) await core.followProduct();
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
    const { runner, setup } = this.#core;
    const unit = await this.#core.withPorts(async () => {
      const device = (await runner.ports.devices(setup.settings.simulated, serialSettings)).get(port);
      if (!device) throw new Failure("port", `There is no ${port}.`);
      await connect(device, undefined);
      await device.link.close();
      return device.state;
    });
    return this.startFromUnit(unit);
  }

  addFiles(dropped: File[]): Promise<SetupView> {
    return this.#edit(async (setup) => setup.files.add(await readDropped(dropped)));
  }

  removeFiles(): Promise<SetupView> {
    return this.#edit((setup) => setup.files.clear());
  }

  loadRoster(source: RosterSource): Promise<SetupView> {
    return this.#edit((setup) => setup.loadRoster(source));
  }

  rosterChoices(file: File): Promise<RosterChoices> {
    return rosterChoices(file);
  }

  takeSharedRoster(): Promise<SetupView> {
    return this.#edit(async (setup) => {
      setup.roster = withCache(await newestRoster(this.#core.membership.client));
    });
  }

  setSecret(name: string, value: string): Promise<SetupView> {
    return this.#supply((setup) => void setup.secrets.set(name, value));
  }

  resupplyRoster(source: RosterSource): Promise<SetupView> {
    return this.#supply((setup) => setup.resupplyRoster(source));
  }

  resupplyFiles(dropped: File[]): Promise<SetupView> {
    if (this.#core.lock.state !== "locked" && !this.#core.setup.product) return this.addFiles(dropped);
    return this.#supply(async (setup) => setup.files.supply(await readDropped(dropped)));
  }

  loadExample(): Promise<SetupView> {
    const core = this.#core;
    return core.change(async () => {
      core.refuseIfBusy();
      await core.lock.refuseIfLocked();
      core.runner.forget();
      await core.stores.erasePractice();
      await core.setup.loadExample();
      await core.followProduct();
      await core.setup.update();
    });
  }

  enter(token: string): Promise<SetupView> {
    return this.#changeMembership((membership) => membership.enter(token, () => this.#core.refuseIfBusy()));
  }

  signOut(): Promise<SetupView> {
    return this.#changeMembership(async (membership) => membership.signOut());
  }

  giveBack(): Promise<SetupView> {
    return this.#changeMembership((membership) => {
      this.#core.refuseIfBusy();
      return membership.giveBack();
    });
  }

  leave(): Promise<SetupView> {
    const core = this.#core;
    return this.#changeMembership(async (membership) => {
      core.refuseIfBusy();
      await core.lock.refuseIfLocked();
      await membership.leave();
      await core.setup.change({ rehearsal: false, product: "" });
      core.runner.forget();
    });
  }

  async #realLedgerId(): Promise<string> {
    const { membership, reader } = this.#core;
    const { served, station, admin } = membership.view;
    if (served && !(station ?? admin)) throw new Failure("input", NOT_JOINED);
    const identity = await (await reader.open((station ?? admin) ? "shared" : "own")).identity({ create: true });
    if (!identity)
      throw new Failure("failed", "The ledger's id is not known yet.", "Connect to the ledger, or type its id.");
    return identity.id;
  }

  #changeMembership(change: (membership: Membership) => Promise<void>): Promise<SetupView> {
    const core = this.#core;
    return core.change(async () => {
      await change(core.membership);
      if (!core.isBusy) await core.followProduct();
    });
  }

  #edit(change: (setup: Setup) => void | Promise<void>): Promise<SetupView> {
    const core = this.#core;
    return core.change(async () => {
      core.refuseIfBusy();
      await core.lock.refuseIfLocked();
      if (core.setup.product)
        throw new Failure("refused", "A product comes from the ledger, and cannot be changed here.");
      await change(core.setup);
      core.runner.forget();
      await core.setup.update();
    });
  }

  /** What an operator may do too. It stores nothing. */
  #supply(change: (setup: Setup) => void | Promise<void>): Promise<SetupView> {
    const core = this.#core;
    return core.change(async () => {
      core.refuseIfBusy();
      await change(core.setup);
      await core.setup.check();
    });
  }
}
