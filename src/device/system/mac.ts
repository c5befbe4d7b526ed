import { formatMac, parseMac } from "../../protocol/address.ts";
import { sameBytes } from "../../protocol/bytes.ts";
import { PS_KEY } from "../../protocol/enums.ts";
import { Failure } from "../../protocol/failure.ts";
import { macAddress, mustBe, type Reader } from "../../protocol/readers.ts";
import type { Device } from "../device.ts";
import type { Job } from "../job.ts";

/** A MAC that one device can have. */
export const ownMac: Reader<string> = (text, label) => {
  const mac = macAddress(text, label);
  if (Number.parseInt(mac, 16) & 1) mustBe(label, "one device's address, whose first byte is even");
  return /[1-9a-f]/.test(mac) ? mac : mustBe(label, "more than zeros");
};

/** It takes effect when the radio next starts, and lasts until a reset. */
export async function setTemporaryMac(device: Device, text: string, { signal }: Job = {}): Promise<void> {
  const mac = ownMac(text, "The MAC");
  await device.call("config_set_mac", { hw_interface: 0, mac }, { signal, lead: "The MAC was not set." });
}

/** Assumed: the module takes its MAC from this key when it starts. */
export async function storeMac(device: Device, text: string, { signal }: Job = {}): Promise<void> {
  const value = parseMac(ownMac(text, "The MAC")) as Uint8Array;
  await device.call("flash_ps_save", { key: PS_KEY.mac, value }, { signal, lead: "The MAC was not stored." });
  const stored = await device.call("flash_ps_load", { key: PS_KEY.mac }, { signal, lead: "It was not read back." });
  if (sameBytes(stored.value, value)) return;
  throw new Failure("failed", `The stored MAC reads back as ${formatMac(stored.value)}.`, "Store it again.");
}
