import { despiteSilence } from "../../device/certificates/attempts.ts";
import type { Device } from "../../device/device.ts";
import { sameValue } from "../../device/stored-keys/read.ts";
import { eraseStoredKey, notReadBack, saveStoredKey } from "../../device/stored-keys/write.ts";
import { now } from "../../link/time.ts";
import { parseMac } from "../../protocol/address.ts";
import { PS_KEY } from "../../protocol/enums.ts";
import { Failure, ignoring, isFailure } from "../../protocol/failure.ts";
import type { UnitFacts } from "../records/record.ts";
import { BootWatch } from "./boot-watch.ts";
import { UnitFault } from "./step-log.ts";
import { tagBytes } from "./tag.ts";
import { type Identity, look, readIdentity, readKey, restartUnit } from "./unit.ts";

/** Nobody can swap a unit in so short a time, which is about that of a check itself. */
const JUST_CHECKED_MS = 100;

/** Another unit has taken the place of the one that the attempt is about. */
class UnitSwapped extends Failure {
  constructor(first: string, second: string) {
    super(
      "failed",
      `The unit on this port is no longer the one that was claimed. It was ${first}, and is now ${second}.`,
      "Run both units again, since either may have been written to. Leave a unit in place until its result shows.",
    );
  }
}

function describeUnit({ mac, tag }: Identity, serial?: string | null): string {
  return `${serial ?? "a unit"} with ${mac ? `the MAC ${mac}` : "an erased MAC"} and ${tag ? `the tag ${tag}` : "no tag"}`;
}

/**
 * The one unit that an attempt is about. A fixture's port stays open when units change, and a boot event can be lost, so
 * nothing but asking for the MAC and the tag shows that it is still there.
 */
export class HeldUnit {
  readonly boots: BootWatch;
  /** When the last restart that was asked for ended. */
  restartedAt = now();
  readonly #device: Device;
  readonly #tagKey: number;
  readonly #facts: Pick<UnitFacts, "serial" | "mac" | "tag">;
  readonly #signal: AbortSignal;
  #known: Identity | undefined;
  #restartsWhenKnown = 0;
  /** When it last showed who it is, unless something has been sent to it since. */
  #checkedAt: number | undefined;
  readonly #stopListening: () => void;
  /** What was written since the unit last showed who it is, and so may have reached another. */
  readonly #unconfirmed = new Map<number, Uint8Array>();

  /** `facts` is the record's, which the claim fills in. */
  constructor(device: Device, tagKey: number, facts: Pick<UnitFacts, "serial" | "mac" | "tag">, signal: AbortSignal) {
    this.boots = new BootWatch(device);
    this.#device = device;
    this.#tagKey = tagKey;
    this.#facts = facts;
    this.#signal = signal;
    this.#stopListening = device.link.traffic.add(({ from }) => {
      if (from === "host") this.#checkedAt = undefined;
    });
  }

  /** Ends the watch over the unit. */
  release(): void {
    this.boots.stop();
    this.#stopListening();
  }

  /** What it showed last. */
  get identity(): Identity {
    if (!this.#known) throw new Error("The unit has not been identified yet.");
    return this.#known;
  }

  /** Takes whichever unit is there as the attempt's own. */
  async identify(): Promise<Identity> {
    return this.#accept(await this.#read());
  }

  /** Throws unless the same unit is there, and has not restarted by itself. Two checks in a row count as one. */
  async check(): Promise<void> {
    if (this.#known && !this.#isJustChecked) {
      const seen = await this.#read();
      if (!this.#isSame(seen)) throw await this.#swapped(seen);
      this.#accept(seen);
    }
    this.boots.check();
  }

  /** After an upload. An image may bring a store of its own, without the tag. */
  async checkAfterUpload(): Promise<void> {
    const seen = await this.#read();
    const { mac, tag } = this.identity;
    if (seen.mac !== mac || (seen.tag !== null && seen.tag !== tag)) throw await this.#swapped(seen);
    this.#accept(seen);
  }

  /** Its identity is checked on both sides of the reset, so the boot event is this very unit's. `booted` must write nothing. */
  async restart(booted?: () => void): Promise<void> {
    await this.check();
    const runs = await restartUnit(this.#device, this.#signal);
    this.boots.settle();
    this.restartedAt = now();
    if (!runs) throw new UnitFault("The unit's firmware no longer starts.");
    booted?.();
    await this.check();
  }

  /** The tag is sent only once. A repeat could reach a second unit that looks the same, and both would have it. */
  async giveTag(tag: string): Promise<void> {
    const [key, value] = [this.#tagKey, tagBytes(tag)];
    await this.check();
    const before = this.identity;
    this.mayWrite(key, value);
    await this.#device
      .call("flash_ps_save", { key, value }, { signal: this.#signal, lead: "The tag could not be saved." })
      .catch(ignoring("silent"));
    const seen = await this.#read();
    if (seen.mac !== before.mac) throw await this.#swapped(seen);
    if (seen.tag !== tag) throw notReadBack([key]);
    this.#accept(seen);
  }

  /** Stores or erases a key unless it is so already, which spares the flash of a unit that comes back. */
  setKey(key: number, value: Uint8Array | undefined): Promise<void> {
    const [device, signal] = [this.#device, this.#signal];
    return despiteSilence(async (isRepeat) => {
      // If the mirror is wrong about that, the value is only written once more than it had to be.
      const isNew = value !== undefined && !isRepeat && this.#hadOtherThan(key, value);
      if (!isNew && sameValue(await readKey(device, key, signal), value)) return;
      await this.check();
      if (!value) return eraseStoredKey(device, key, { signal });
      this.mayWrite(key, value);
      await saveStoredKey(device, { key, value }, { signal });
    });
  }

  /** Whether the store had no such key when it was last read whole, and none has been heard of since. */
  lacks(key: number): boolean {
    const { keys } = this.#device.state.storedKeys;
    return keys !== undefined && keys[key] === undefined;
  }

  /** Notes a value that the next commands may store, so that it can be taken back from a unit that is swapped in. */
  mayWrite(key: number, value: Uint8Array): void {
    this.#unconfirmed.set(key, value);
  }

  /** What a step's failure really was. A unit is not blamed for what another did, or for what its restart spoiled. */
  async explain(error: unknown): Promise<unknown> {
    if (error instanceof UnitSwapped || isFailure(error, "cancelled") || !this.#device.link.isOpen) return error;
    try {
      // A port that has fallen silent is not asked again and again.
      const seen = this.#known && (await look(this.#device, this.#tagKey, this.#signal)) && (await this.#read());
      if (seen && !this.#isSame(seen)) return await this.#swapped(seen);
      if (error instanceof UnitFault) await this.check();
      return error;
    } catch (reason) {
      return error instanceof UnitFault ? reason : error;
    }
  }

  #hadOtherThan(key: number, value: Uint8Array): boolean {
    const { keys } = this.#device.state.storedKeys;
    return keys !== undefined && keys[key] !== null && !sameValue(keys[key], value);
  }

  get #isJustChecked(): boolean {
    const hasRestarted = this.boots.restarts !== this.#restartsWhenKnown;
    return this.#checkedAt !== undefined && now() - this.#checkedAt < JUST_CHECKED_MS && !hasRestarted;
  }

  #read(): Promise<Identity> {
    return readIdentity(this.#device, this.#tagKey, this.#signal);
  }

  #accept(seen: Identity): Identity {
    this.#known = seen;
    this.#checkedAt = now();
    this.#restartsWhenKnown = this.boots.restarts;
    this.#unconfirmed.clear();
    return seen;
  }

  #isSame({ mac, tag }: Identity): boolean {
    const known = this.identity;
    const hasTag = tag === known.tag || (tag !== null && tag === this.#facts.tag);
    if (hasTag && mac === known.mac) return true;
    if (this.boots.restarts === this.#restartsWhenKnown) return false;
    // A restart brings the new MAC, and a faulty unit may lose its MAC or its tag in it. One of the two must be left.
    return (
      (hasTag && tag !== null) || (mac !== null && (mac === this.#facts.mac || (mac === known.mac && tag === null)))
    );
  }

  async #swapped(glimpsed: Identity): Promise<UnitSwapped> {
    const ifItFails = ignoring("refused", "failed", "rebooted", "silent", "port");
    // The units may have changed between the reading of the MAC and that of the tag.
    const seen = (await this.#read().catch(ifItFails)) ?? glimpsed;
    await this.#takeBack(seen).catch(ifItFails);
    return new UnitSwapped(describeUnit(this.identity, this.#facts.serial), describeUnit(seen));
  }

  /** One write can always reach a unit that comes just after a check. A unit with a tag may have had that value before. */
  async #takeBack(other: Identity): Promise<void> {
    const [device, signal] = [this.#device, this.#signal];
    const isNew = other.tag === null || other.tag === this.#facts.tag;
    for (const [key, value] of this.#unconfirmed) {
      if (!(isNew || key === PS_KEY.mac) || !sameValue(await readKey(device, key, signal), value)) continue;
      // It runs with its own MAC until its next reset.
      const own = key === PS_KEY.mac && other.mac !== null && parseMac(other.mac);
      await (own ? saveStoredKey(device, { key, value: own }, { signal }) : eraseStoredKey(device, key, { signal }));
    }
  }
}
