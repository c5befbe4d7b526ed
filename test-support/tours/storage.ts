import { listCardFolder, renameOnCard } from "../../src/device/card/folders.ts";
import { downloadFromCard } from "../../src/device/card/transfer.ts";
import { readStoredKeys } from "../../src/device/stored-keys/read.ts";
import { saveStoredKey } from "../../src/device/stored-keys/write.ts";
import { finish } from "../rig.ts";

/** Makes the simulator emit every event of the classes flash and sdhc. */
export async function tour({ device }) {
  await finish(saveStoredKey(device, { key: 0x8000, value: Uint8Array.of(1) }));
  await finish(readStoredKeys(device));
  await finish(listCardFolder(device, "/"));
  await finish(downloadFromCard(device, "/README.TXT"));
  await finish(renameOnCard(device, { path: "/README.TXT", name: "READ.ME" }));
}
