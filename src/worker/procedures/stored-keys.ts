import type { Device } from "../../device/device.ts";
import type { Job } from "../../device/job.ts";
import { backUpStore } from "../../device/stored-keys/backup.ts";
import { readWholeStore } from "../../device/stored-keys/read.ts";
import { previewRestore, restoreStore } from "../../device/stored-keys/restore.ts";
import { defragmentStore, eraseStore, eraseStoredKey, saveStoredKey } from "../../device/stored-keys/write.ts";

async function readStore(device: Device, _input: undefined, { signal }: Job): Promise<void> {
  await readWholeStore(device, [], signal);
}

export const storedKeysProcedures = {
  readStore,
  saveStoredKey,
  eraseStoredKey,
  eraseStore,
  defragmentStore,
  backUpStore,
  previewRestore,
  restoreStore,
};
