import { Failure, ignoring } from "../../protocol/failure.ts";
import type { Device } from "../device.ts";
import type { Job } from "../job.ts";
import { listCardFolder } from "./folders.ts";
import { type CardPath, folderOf, joinPath, pathBytes, showPath, withoutCase } from "./path.ts";
import { isFolder } from "./state.ts";
import { type CardProgress, uploadToCard } from "./transfer.ts";
import { findOnCard, makeCardPath } from "./tree.ts";

/** From this many entries for one folder, a listing is quicker than a question about each. */
const LISTED_FROM = 100;

/** Without `content`, it is a folder. */
export interface CopiedEntry {
  path: CardPath;
  content?: Uint8Array;
}

export interface CopyRequest {
  /** A folder comes before what it holds. */
  entries: readonly CopiedEntry[];
  /** The files on the card that may be replaced. Any other that is in the way stops the copy. */
  replace?: readonly CardPath[];
  /** With `false`, the files are not read back. */
  verify?: boolean;
}

export interface CopyProgress extends CardProgress {
  path: CardPath;
  /** How many files are whole on the card, and how many there are in all. */
  copied: number;
  files: number;
}

/** Some of the files on the card, without case. A listing can lose an entry, so it does not prove that a file is missing. */
async function listedFiles(device: Device, entries: readonly CopiedEntry[]): Promise<Set<string>> {
  const counts = new Map<CardPath, number>();
  for (const { path } of entries) counts.set(folderOf(path), (counts.get(folderOf(path)) ?? 0) + 1);
  const files = new Set<string>();
  for (const [folder, count] of counts) {
    if (count < LISTED_FROM) continue;
    const listing = await listCardFolder(device, folder).catch(ignoring("refused"));
    for (const entry of listing?.entries ?? [])
      if (!isFolder(entry)) files.add(withoutCase(joinPath(folder, entry.name)));
  }
  return files;
}

/** Finds the files that a copy would replace. It refuses the lot if one entry cannot go. */
export async function previewCopy(device: Device, request: CopyRequest): Promise<CopyRequest> {
  const replace: CardPath[] = [];
  const taken = new Set<string>();
  for (const { path } of request.entries) {
    pathBytes(path);
    if (taken.has(withoutCase(path))) {
      const advice = "Rename one. The card does not tell upper from lower case.";
      throw new Failure("input", `Two files would become ${showPath(path)}.`, advice);
    }
    taken.add(withoutCase(path));
  }
  const newFolders = new Set<CardPath>();
  const listed = await listedFiles(device, request.entries);
  for (const { path, content } of request.entries) {
    if (content && listed.has(withoutCase(path))) {
      replace.push(path);
      continue;
    }
    // Nothing can be in the way in a folder that the card does not have yet.
    const old = newFolders.has(folderOf(path)) ? undefined : await findOnCard(device, path);
    if (!old && !content) newFolders.add(path);
    if (old && old.folder !== !content)
      throw new Failure("failed", `The card has a ${old.folder ? "folder" : "file"} ${showPath(path)} in the way.`);
    if (old && content) replace.push(path);
  }
  return { ...request, replace };
}

/** Writes files and folders, and gives the paths of the files. */
export async function copyToCard(
  device: Device,
  { entries, replace = [], verify }: CopyRequest,
  { signal, progress }: Job<CopyProgress> = {},
): Promise<CardPath[]> {
  const files = entries.filter(({ content }) => content).length;
  const copied: CardPath[] = [];
  const replaceable = new Set(replace);
  if (entries[0]) await makeCardPath(device, folderOf(entries[0].path), { signal });
  for (const { path, content } of entries) {
    if (!content) {
      await makeCardPath(device, path, { signal });
      continue;
    }
    const tell = (step: CardProgress): void => progress?.({ ...step, path, copied: copied.length, files });
    tell({ done: 0, total: content.length });
    const upload = { path, content, replace: replaceable.has(path), verify };
    await uploadToCard(device, upload, { signal, progress: tell });
    copied.push(path);
    tell({ done: content.length, total: content.length });
  }
  return copied;
}
