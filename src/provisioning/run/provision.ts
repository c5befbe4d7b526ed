import { resetStores } from "../../device/certificates/remove.ts";
import type { Device } from "../../device/device.ts";
import { updateFirmware } from "../../device/firmware/update.ts";
import { describeVersion } from "../../device/firmware/update-stages.ts";
import { rebooted } from "../../link/link.ts";
import { parseMac } from "../../protocol/address.ts";
import { PS_KEY } from "../../protocol/enums.ts";
import { Failure } from "../../protocol/failure.ts";
import { isBoot } from "../../protocol/messages.ts";
import type { Claim } from "../ledger/ledger.ts";
import { failureOf } from "../ledger/wording.ts";
import type { Plan, Recipe } from "../profile/plan.ts";
import type { AttemptRecord } from "../records/record.ts";
import { type Batch, orHalt, requestFor } from "./batch.ts";
import {
  addCertificates,
  addToRam,
  checkCertificates,
  checkKey,
  type Fingerprints,
  setKey,
  versions,
} from "./contents.ts";
import { type Measure, type Steps, UnitFault } from "./steps.ts";
import { tagBytes } from "./tag.ts";
import { isClientMode, runTest } from "./tests.ts";
import { type Identity, readIdentity, readKey, restartUnit } from "./unit.ts";

/** Scanning and joining may store these. */
const TOUCHED_BY_TESTS = [PS_KEY.module_service, PS_KEY.client_ssid, PS_KEY.client_pw];

export interface Run {
  batch: Batch;
  device: Device;
  steps: Steps;
  /** Filled in as the run learns more. */
  record: AttemptRecord;
  inBootloader: boolean;
  scanned?: string;
  signal: AbortSignal;
  uploaded(fraction: number): void;
}

export function checkOwnMac({ profile }: Plan, { mac }: Identity): void {
  if (mac !== null || profile.mac === "roster") return;
  throw new UnitFault(
    "The unit's MAC is erased, and the profile gives it none.",
    'Run it with a profile that has "mac: roster".',
  );
}

/**
 * Takes one unit through the profile. The order is what keeps serials unique whatever is interrupted where: the row is
 * claimed, the unit gets the claim's tag, the ledger confirms that, and only then is anything of the row written.
 */
export class Provisioning {
  readonly #run: Run;
  readonly #plan: Plan;
  readonly #fingerprints: Fingerprints = new Map();
  #updated = false;
  /** After a boot that nobody asked for, another unit may be on the port. */
  #booted = false;

  constructor(run: Run) {
    this.#run = run;
    this.#plan = run.batch.plan;
  }

  async toTheEnd(): Promise<void> {
    const stop = this.#run.device.link.traffic.add(({ message }) => {
      this.#booted ||= message !== undefined && isBoot(message);
    });
    await this.#allSteps().finally(stop);
  }

  async #allSteps(): Promise<void> {
    const { steps, device, batch, signal } = this.#run;
    const found = await this.#identify();
    let claim = await steps.run("Claim", () => this.#claim(found));
    if (this.#plan.image && !this.#updated)
      claim = await steps.run("Firmware", (measure) => this.#firmware(measure)).then(() => this.#keepTag(found, claim));
    const recipe = this.#plan.recipeFor(claim.serial);

    await steps.run("Write", async () => {
      await this.#confirm(claim);
      if (claim.givenMac) await this.#setKey(PS_KEY.mac, parseMac(claim.givenMac));
      for (const { key, value } of recipe.keys) await this.#setKey(key, value);
    });
    if (batch.plan.profile.certificates) {
      await steps.run("Certificates", async () => {
        this.#checkNoBoot();
        await resetStores(device, undefined, { signal });
        await addCertificates(
          device,
          recipe.certificates.filter(({ inRam }) => !inRam),
          this.#fingerprints,
          signal,
        );
      });
    }
    if (recipe.tests.length > 0) await this.#test(claim, recipe);
    await steps.run("Verify", (measure) => this.#verify(claim, recipe, measure));
    if (recipe.certificates.some(({ inRam, key }) => inRam || key)) {
      await steps.run("RAM store", () => addToRam(device, recipe.certificates, this.#fingerprints, signal));
    }
    this.#checkNoBoot();
  }

  /** A reset brings the firmware's version, and ends any MAC that was only set for the moment. */
  async #identify(): Promise<Identity> {
    const { steps, device, record, inBootloader, signal } = this.#run;
    const runs = await steps.run("Reset", () =>
      restartUnit(device, inBootloader ? "dfu_reset" : "system_reset", signal),
    );
    record.firmware.before = this.#version();
    // It cannot say which unit it is until it has firmware, and the image is the same for all.
    if (!runs) await steps.run("Firmware", (measure) => this.#firmware(measure));
    return steps.run("Identify", async (measure) => {
      measure("model", device.state.identity.model ?? null, { equals: "WGM110" });
      const found = await this.#identity();
      record.unit.foundMac = found.mac;
      checkOwnMac(this.#plan, found);
      return found;
    });
  }

  async #claim(unit: Identity, lostTag = false): Promise<Claim> {
    const { batch, record, scanned } = this.#run;
    const { plan, ledger, rosterId, station } = batch;
    const claim = await orHalt(ledger.claim({ ...requestFor(plan, rosterId, station, unit, scanned), lostTag }));
    if ("refused" in claim) throw failureOf(claim);
    const { serial, tag } = claim;
    Object.assign(record.unit, {
      serial,
      tag,
      mac: claim.givenMac ?? claim.ownMac,
      values: plan.recipeFor(serial).values,
    });
    await orHalt(ledger.begin({ ...record, steps: [] }));
    // A unit that passed before no longer counts as passed once it is touched again.
    if (claim.state === "passed") await this.#confirm(claim);
    await this.#setKey(plan.tagKey, tagBytes(tag));
    return claim;
  }

  async #confirm({ serial, tag }: Claim): Promise<void> {
    if (!(await orHalt(this.#run.batch.ledger.confirm(serial, tag)))) throw failureOf({ refused: "stale", serial });
  }

  async #firmware(measure: Measure): Promise<"skipped" | undefined> {
    const { device, record, signal, uploaded } = this.#run;
    const { image, profile } = this.#plan;
    if (!image || !profile.firmware) {
      throw new UnitFault(
        "The unit is stuck in its bootloader, and the profile has no firmware.",
        "Update its firmware first.",
      );
    }
    const [running, pinned] = versions(device.state.identity.firmware, profile.firmware);
    if (running !== pinned) {
      const { after } = await updateFirmware(
        device,
        { image },
        { signal, progress: ({ done, total }) => uploaded(done / total) },
      );
      // One unit does not boot with two versions.
      if (after && describeVersion(after) !== this.#version()) throw this.#swapped();
      this.#updated = true;
      record.firmware.sha256 = profile.firmware.sha256.toLowerCase();
    }
    this.#measureVersion(measure);
    return this.#updated ? undefined : "skipped";
  }

  /** An image may bring a store of its own, without the tag. */
  async #keepTag(before: Identity, claim: Claim): Promise<Claim> {
    if (!this.#updated) return claim;
    return this.#run.steps.run("Identify again", async () => {
      const { mac, tag } = await this.#identity();
      if (tag === claim.tag && mac === before.mac) return claim;
      if (tag !== null || mac !== before.mac) throw this.#swapped();
      return this.#claim({ mac, tag: claim.tag }, true);
    });
  }

  /** Tests see the unit as it will be shipped, and what they change in its store is put back. */
  async #test(claim: Claim, { tests, keys }: Recipe): Promise<void> {
    const { steps, device, signal } = this.#run;
    const kept = new Map<number, Uint8Array | undefined>();
    await steps.run("Prepare tests", async () => {
      if ((await this.#restart()).tag !== claim.tag) throw this.#swapped();
      for (const key of tests.some(({ ssid }) => ssid) ? TOUCHED_BY_TESTS : [])
        kept.set(key, await readKey(device, key, signal));
      // Were the unit pulled during a test, its next attempt could not know which mode to put back.
      if (!isClientMode(kept.get(PS_KEY.module_service)) && !keys.some(({ key }) => key === PS_KEY.module_service)) {
        const advice = "Set the key module_service in the profile, so that the unit is sure to leave with it.";
        throw new Failure("failed", "The Wi-Fi tests would change the unit's operating mode.", advice);
      }
    });
    const putBack = async (): Promise<void> => {
      for (const [key, value] of kept) await this.#setKey(key, value);
    };
    try {
      for (const test of tests) {
        await steps.run(test.name, (measure) => {
          this.#checkNoBoot();
          return runTest(device, test, measure, signal);
        });
      }
    } catch (error) {
      // The unit may be mended and come back. The test's failure is the one to tell.
      if (error instanceof UnitFault) await putBack().catch(() => {});
      throw error;
    }
    if (kept.size > 0) await steps.run("Undo tests", putBack);
  }

  async #verify(claim: Claim, recipe: Recipe, measure: Measure): Promise<void> {
    const { device, signal } = this.#run;
    const { mac, tag } = await this.#restart();
    measure("tag", tag, { equals: claim.tag });
    measure("MAC", mac, { equals: claim.givenMac ?? claim.ownMac ?? "its own" });
    this.#measureVersion(measure);
    for (const key of recipe.keys) await checkKey(device, key, measure, signal);
    await checkCertificates(device, this.#fingerprints, measure, signal);
    this.#checkNoBoot();
  }

  #measureVersion(measure: Measure): void {
    const { firmware } = this.#plan.profile;
    this.#run.record.firmware.after = this.#version();
    if (!firmware) return;
    const [running, pinned] = versions(this.#run.device.state.identity.firmware, firmware);
    // Over the module's own USB the version is never heard. The pinned image is then always loaded, and vouches for it.
    if (running === null && this.#updated) measure("firmware", "not reported");
    else measure("firmware", running, { equals: pinned });
  }

  #version(): string | null {
    const { firmware } = this.#run.device.state.identity;
    return firmware ? describeVersion(firmware) : null;
  }

  async #restart(): Promise<Identity> {
    this.#checkNoBoot();
    if (!(await restartUnit(this.#run.device, "system_reset", this.#run.signal)))
      throw new UnitFault("The unit's firmware no longer starts.");
    return this.#identity();
  }

  async #identity(): Promise<Identity> {
    this.#booted = false;
    const identity = await readIdentity(this.#run.device, this.#plan.tagKey, this.#run.signal);
    this.#checkNoBoot();
    return identity;
  }

  #setKey(key: number, value: Uint8Array | undefined): Promise<void> {
    this.#checkNoBoot();
    return setKey(this.#run.device, key, value, this.#run.signal);
  }

  #checkNoBoot(): void {
    if (this.#booted) throw rebooted("the attempt");
  }

  #swapped(): Failure {
    return new Failure(
      "failed",
      "The unit on this port is no longer the one that was claimed.",
      "Leave a unit in place until its result shows.",
    );
  }
}
