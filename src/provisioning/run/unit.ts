import { despiteSilence } from "../../device/certificates/attempts.ts";
import { recoverySettings } from "../../device/connection/find-serial-settings.ts";
import type { Restart } from "../../device/connection/follow-reset.ts";
import { identify } from "../../device/connection/handshake.ts";
import { refresh } from "../../device/connection/refresh.ts";
import type { Device } from "../../device/device.ts";
import { restart } from "../../device/firmware/restart.ts";
import { loadStoredKey } from "../../device/stored-keys/read.ts";
import { isErasedMac, NO_MAC } from "../../protocol/address.ts";
import { toHex } from "../../protocol/bytes.ts";
import { Failure, ignoring } from "../../protocol/failure.ts";
import type { EventFields } from "../../protocol/messages.ts";
import { TAG_SIZE } from "./tag.ts";

const RESET_TRIES = 3;
const BOOT_MS = 4000;
/** Outlasts the second in which the module's parser may be busy with the noise of being plugged in. */
const HELLO_MS = 1100;
const BOOTLOADER_MS = 1500;

export interface Identity {
  /** Null if it is erased, since many units then report the same. */
  mac: string | null;
  tag: string | null;
}

export const isSameIdentity = (one: Identity, other: Identity): boolean =>
  one.mac === other.mac && one.tag === other.tag;

/** What is on a port. A unit in its bootloader cannot say which it is. */
export type Sighting = Identity | "bootloader";

export function readKey(device: Device, key: number, signal?: AbortSignal): Promise<Uint8Array | undefined> {
  return despiteSilence(() => loadStoredKey(device, key, signal));
}

/** Asks the module itself. The mirror would go on showing the MAC of the unit before if the answer were lost. */
export async function readIdentity(device: Device, tagKey: number, signal?: AbortSignal): Promise<Identity> {
  const outcome = { until: "config_mac_address", signal, lead: "The MAC could not be read." } as const;
  const { fields } = await despiteSilence(() => device.run("config_get_mac", { hw_interface: 0 }, outcome));
  const { mac } = fields as EventFields<"config_mac_address">;
  const tag = await readKey(device, tagKey, signal);
  if (tag && tag.length !== TAG_SIZE) {
    const advice = "Set tagKey in the profile to a key that the product does not use.";
    throw new Failure("failed", "The stored key for the station's tag already holds another value.", advice);
  }
  return { mac: isErasedMac(mac) || mac === NO_MAC ? null : mac, tag: tag ? toHex(tag) : null };
}

/** Who answers on the open port, if anyone. It only reads. */
export async function look(device: Device, tagKey: number, signal?: AbortSignal): Promise<Identity | undefined> {
  try {
    await device.call("system_hello", {}, { signal, deadlineMs: HELLO_MS });
    // One that answers but cannot say who it is gets an attempt, whose record then says why.
    return (
      (await readIdentity(device, tagKey, signal).catch(ignoring("failed", "refused"))) ?? { mac: null, tag: null }
    );
  } catch (error) {
    return ignoring("silent", "refused", "rebooted", "port")(error);
  }
}

/** The first reset starts the firmware, if there is any. If there is none, only the second is sure to draw an event. */
async function wake(device: Device, signal?: AbortSignal): Promise<Restart> {
  const outcome = await restart(device, "dfu_reset", 0, BOOTLOADER_MS, signal);
  return outcome === "nothing" ? restart(device, "dfu_reset", 1, BOOTLOADER_MS, signal) : outcome;
}

/** A bootloader may answer nothing but a reset, and after a broken upload only with the settings of recovery mode. */
async function wakeOnEitherLine(device: Device, signal?: AbortSignal): Promise<Restart> {
  const settings = device.link.serialSettings;
  const recovery = recoverySettings(settings);
  const outcome = await wake(device, signal);
  if (outcome !== "nothing" || JSON.stringify(recovery) === JSON.stringify(settings)) return outcome;
  await device.open(recovery);
  const found = await wake(device, signal).finally(() => device.open(settings));
  return found === "bootloader" ? found : "nothing";
}

/** Who is on a port where nobody answers. */
export async function lookAfterReset(
  device: Device,
  tagKey: number,
  signal?: AbortSignal,
): Promise<Sighting | undefined> {
  const outcome = await wakeOnEitherLine(device, signal).catch(ignoring("port"));
  if (outcome === "bootloader") return "bootloader";
  if (outcome === undefined || outcome === "nothing") return undefined;
  return (
    (await look(device, tagKey, signal)) ??
    (outcome === "port-returned" && device.link.isOpen ? "bootloader" : undefined)
  );
}

/** Ends once the unit is seen to have restarted, and says whether its firmware runs. */
export function restartUnit(device: Device, signal?: AbortSignal): Promise<boolean> {
  return untilRestarted(device, () => restart(device, "system_reset", 0, BOOT_MS, signal), signal);
}

/** The same for a unit that was found in its bootloader. Firmware that is slow to start gets its full time first. */
export function startFromBootloader(device: Device, signal?: AbortSignal): Promise<boolean> {
  async function reset(): Promise<Restart> {
    const outcome = await restart(device, "dfu_reset", 0, BOOT_MS, signal);
    return outcome === "nothing" ? wakeOnEitherLine(device, signal) : outcome;
  }
  return untilRestarted(device, reset, signal);
}

async function untilRestarted(device: Device, reset: () => Promise<Restart>, signal?: AbortSignal): Promise<boolean> {
  for (let attempt = 0; attempt < RESET_TRIES; attempt++) {
    const outcome = await reset();
    if (outcome === "nothing") continue;
    if (outcome !== "port-returned") return outcome === "firmware";
    // USB took the boot event with it, so the mirror knows nothing.
    await identify(device, signal);
    if (device.state.identity.model) await refresh(device, signal);
    return device.state.identity.model !== undefined;
  }
  throw new Failure(
    "silent",
    `The unit did not restart after ${RESET_TRIES} resets.`,
    "Check that it is seated, and try again.",
  );
}
