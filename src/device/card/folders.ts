import { CARD_OPERATION, FILE_MODE } from "../../protocol/card-flags.ts";
import { Failure } from "../../protocol/failure.ts";
import type { Device } from "../device.ts";
import type { Job } from "../job.ts";
import { abandonedAt, inFolder, runToReady, stopIfCancelled, withCard } from "./access.ts";
import { closingOnFailure, openFile } from "./open-file.ts";
import { type CardPath, folderOf, joinPath, nameIn, pathBytes, showPath } from "./path.ts";
import { isFolder, type Listing } from "./state.ts";

async function list(device: Device, path: CardPath, lead: string): Promise<Listing> {
  for (let attempt = 0; attempt < 2; attempt++) {
    const before = device.state.card.listing;
    await runToReady(
      device,
      "sdhc_fdir",
      { mode: 0, path: pathBytes(path) },
      { operation: CARD_OPERATION.list, lead, take: ({ name }) => name === "sdhc_ffile" },
    );
    // Without the response, the mirror does not know whose entries these were.
    const { listing } = device.state.card;
    if (listing !== before && listing?.path === path) return listing;
  }
  throw new Failure("failed", `${lead} Its responses were lost.`, "Check the cable, and try again.");
}

export function listCardFolder(device: Device, path: CardPath, { signal }: Job = {}): Promise<Listing> {
  const lead = `The folder ${showPath(path)} could not be listed.`;
  return abandonedAt(
    signal,
    withCard(device, lead, () => list(device, path, lead)),
  );
}

export function makeCardFolder(device: Device, path: CardPath, _job: Job = {}): Promise<void> {
  const lead = `The folder ${showPath(path)} could not be made.`;
  return withCard(device, lead, async () => {
    await device.call("sdhc_fmkdir", { dir_name: pathBytes(path) }, { lead });
  });
}

/** Deletes a file or an empty folder, inside a card job. */
export function unlink(device: Device, path: CardPath, lead: string): Promise<void> {
  const fname = pathBytes(nameIn(path));
  return inFolder(device, folderOf(path), lead, () => device.call("sdhc_fdelete", { fname }, { lead }));
}

/** Deletes a file, or a folder with all that it holds. Its progress is the path being deleted. */
export function deleteFromCard(
  device: Device,
  target: { path: CardPath; folder: boolean },
  { signal, progress }: Job<CardPath> = {},
): Promise<void> {
  const lead = target.folder
    ? `Not everything in ${showPath(target.path)} could be deleted.`
    : `${showPath(target.path)} could not be deleted.`;
  async function remove(path: CardPath, folder: boolean): Promise<void> {
    for (let more = folder; more; ) {
      const { entries, cutShort = false } = await list(device, path, lead);
      // From inside the folder, no entry has to change into it and back.
      await inFolder(device, path, lead, async () => {
        for (const entry of entries) await remove(joinPath(path, entry.name), isFolder(entry));
      });
      more = cutShort;
    }
    stopIfCancelled(signal);
    progress?.(path);
    await unlink(device, path, lead);
  }
  return withCard(device, lead, () => remove(target.path, target.folder));
}

/** Renames a file, inside a card job. The module wants it open, and closes it by itself if the rename works. */
export function relabel(device: Device, path: CardPath, name: CardPath, lead: string): Promise<void> {
  pathBytes(joinPath(folderOf(path), name));
  return inFolder(device, folderOf(path), lead, async () => {
    const file = await openFile(device, nameIn(path), FILE_MODE.write, lead);
    const params = { fhandle: file.fhandle, new_name: pathBytes(name) };
    await closingOnFailure(device, file, () => device.call("sdhc_frename", params, { lead }));
  });
}

export function renameOnCard(
  device: Device,
  { path, name }: { path: CardPath; name: CardPath },
  _job: Job = {},
): Promise<void> {
  const lead = `${showPath(path)} could not be renamed to ${showPath(name)}.`;
  return withCard(device, lead, () => relabel(device, path, name, lead));
}

export function setCardAttributes(
  device: Device,
  { path, attributes }: { path: CardPath; attributes: number },
  _job: Job = {},
): Promise<void> {
  const lead = `The attributes of ${showPath(path)} could not be set.`;
  const params = { value: attributes, fname: pathBytes(nameIn(path)) };
  return withCard(device, lead, () =>
    inFolder(device, folderOf(path), lead, () => device.call("sdhc_fchmode", params, { lead })),
  );
}
