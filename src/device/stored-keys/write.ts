import { PS_KEY } from "../../protocol/enums.ts";
import { Failure } from "../../protocol/failure.ts";
import { psKeyName } from "../../protocol/ps-keys.ts";
import type { Device } from "../device.ts";
import type { Job } from "../job.ts";
import { loadStoredKey, readWholeStore, sameValue } from "./read.ts";

export function notReadBack(keys: readonly number[]): Failure {
  return new Failure(
    "failed",
    `The module took the change, but reads back something else for ${keys.map(psKeyName).join(", ")}.`,
    "Its script may write these keys, or its flash may be worn. Try again.",
  );
}

/** Stores a value, and reads it back. */
export async function saveStoredKey(
  device: Device,
  { key, value }: { key: number; value: Uint8Array },
  { signal }: Job = {},
): Promise<void> {
  await device.call("flash_ps_save", { key, value }, { signal, lead: `${psKeyName(key)} could not be saved.` });
  if (!sameValue(await loadStoredKey(device, key, signal), value)) throw notReadBack([key]);
}

export async function eraseStoredKey(device: Device, key: number, { signal }: Job = {}): Promise<void> {
  await device.call("flash_ps_erase", { key }, { signal, lead: `${psKeyName(key)} could not be erased.` });
  if (await loadStoredKey(device, key, signal)) throw notReadBack([key]);
}

/** Erases all but the MAC. Gives the keys that are there afterwards, which the firmware or a script has written anew. */
export async function eraseStore(device: Device, _input: undefined, { signal }: Job = {}): Promise<number[]> {
  await device.call("flash_ps_erase_all", {}, { signal, lead: "The store could not be erased." });
  return [...(await readWholeStore(device, [], signal)).keys()].filter((key) => key !== PS_KEY.mac);
}

export async function defragmentStore(device: Device, _input: undefined, { signal }: Job = {}): Promise<void> {
  await device.call("flash_ps_defrag", {}, { signal, lead: "The store could not be defragmented." });
}
