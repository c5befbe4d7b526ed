import { despiteSilence } from "../../device/certificates/attempts.ts";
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
    throw new Failure("failed", "The unit keeps something else in the key for the station's tag.", advice);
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

/** A bootloader may answer nothing but a reset. This one starts the firmware, if there is any. */
export async function lookAfterReset(
  device: Device,
  tagKey: number,
  signal?: AbortSignal,
): Promise<Sighting | undefined> {
  const outcome = await restart(device, "dfu_reset", 0, BOOTLOADER_MS, signal).catch(ignoring("port"));
  if (outcome === "bootloader") return "bootloader";
  if (outcome === undefined || outcome === "nothing") return undefined;
  return (
    (await look(device, tagKey, signal)) ??
    (outcome === "port-returned" && device.link.isOpen ? "bootloader" : undefined)
  );
}

/** Ends once the unit is seen to have restarted, and says whether its firmware runs. */
export async function restartUnit(
  device: Device,
  command: "system_reset" | "dfu_reset",
  signal?: AbortSignal,
): Promise<boolean> {
  for (let attempt = 0; attempt < RESET_TRIES; attempt++) {
    const outcome = await restart(device, command, 0, BOOT_MS, signal);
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
