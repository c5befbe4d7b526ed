import type { KeyRequest } from "../../../device/certificates/add.ts";
import type { Device } from "../../../device/device.ts";
import { describeVersion } from "../../../device/firmware/update-stages.ts";
import type { KeyPair } from "../../identity/unit-key.ts";
import type { Claim } from "../../ledger/ledger.ts";
import type { Plan, Recipe } from "../../profile/plan.ts";
import type { UnitCertificate } from "../../profile/profile-files.ts";
import type { AttemptRecord } from "../../records/record.ts";
import type { Batch } from "../batch.ts";
import { HeldUnit } from "../held-unit.ts";
import { WifiTests } from "../tests/wifi-tests.ts";
import { readKey } from "../unit.ts";

export interface RunRequest {
  inBootloader: boolean;
  scanned?: string;
  ask?(question: string, signal: AbortSignal): Promise<boolean>;
  /** Tells how much of the image has been sent, from 0 to 1. */
  uploaded(fraction: number): void;
}

/** What the steps of one attempt work with, and what each leaves for those after it. */
export class Run {
  readonly batch: Batch;
  readonly plan: Plan;
  readonly device: Device;
  readonly unit: HeldUnit;
  readonly wifi: WifiTests;
  readonly request: RunRequest;
  /** Filled in as the run learns more. */
  readonly record: AttemptRecord;
  readonly signal: AbortSignal;

  /** The unit came without firmware that starts. */
  needsRecovery = false;
  /** The image was loaded after the unit had said who it is. */
  loaded = false;
  /** The version and revision that the unit reported once it was known to run the profile's image. */
  bootsAs: string | null = null;
  /** Where the unit has been. A unit that has a tag, but is not as it last passed, is `unfinished`. */
  past: "new" | "passed" | "unfinished" = "new";
  /** The fingerprints, in hex, of the firmware's own certificates and of those that were added. */
  builtIn: string[] = [];
  /** The fingerprint, in hex, of an identity that the unit came with, and that the profile leaves alone. */
  keptIdentity: string | undefined;
  readonly fingerprints = new Map<UnitCertificate, Uint8Array | undefined>();
  /** It is made while the steps before the identity run. */
  keyPair: Promise<KeyPair> | undefined;
  /** The key that the station has made for the unit. */
  identityKey: KeyRequest | undefined;
  /** The keys that an identity can take, and that this one leaves empty. */
  readonly emptyKeys: number[] = [];
  /** What the keys that a test may store must hold when the unit leaves. */
  readonly keysAfterTests = new Map<number, Uint8Array | undefined>();
  #row: { claim: Claim; recipe: Recipe } | undefined;

  constructor(batch: Batch, device: Device, request: RunRequest, record: AttemptRecord, signal: AbortSignal) {
    this.batch = batch;
    this.plan = batch.plan;
    this.device = device;
    this.unit = new HeldUnit(device, batch.plan.tagKey, record.unit, signal);
    this.wifi = new WifiTests(device, signal);
    this.request = request;
    this.record = record;
    this.signal = signal;
  }

  get claim(): Claim {
    return this.#claimed.claim;
  }

  get recipe(): Recipe {
    return this.#claimed.recipe;
  }

  /** The version and revision of the last boot event. Null over the module's own USB, where that event is lost. */
  get version(): string | null {
    const { firmware } = this.device.state.identity;
    return firmware ? describeVersion(firmware) : null;
  }

  take(claim: Claim): void {
    const { serial, tag, givenMac, ownMac } = claim;
    const mac = givenMac ?? ownMac;
    this.#row = { claim, recipe: this.plan.recipeFor(serial, mac) };
    Object.assign(this.record.unit, { serial, tag, mac, values: this.recipe.values });
    if (mac) this.plan.checkKeptMac(mac, serial);
  }

  readKey(key: number): Promise<Uint8Array | undefined> {
    return readKey(this.device, key, this.signal);
  }

  warn(message: string): void {
    this.record.warnings = [...new Set([...(this.record.warnings ?? []), message])];
  }

  get #claimed(): { claim: Claim; recipe: Recipe } {
    if (!this.#row) throw new Error("No row has been claimed yet.");
    return this.#row;
  }
}
