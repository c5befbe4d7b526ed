import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { basename, dirname, isAbsolute, join, resolve } from "node:path";
import { Failure, ignoring, messageOf } from "../../protocol/failure.ts";
import { utf8 } from "../../protocol/text.ts";
import type { Plan } from "../../provisioning/profile/plan.ts";
import { hasRealUnits } from "../../provisioning/run/start-batch.ts";
import { say } from "../output.ts";
import { writeDurably } from "./durable-file.ts";
import { holdsLedger } from "./folder-store.ts";
import { openLedger } from "./open-ledger.ts";

// A relative --ledger means another folder in each working directory. So the account keeps a note of each ledger that
// it has run with: a file that holds the ledger's path, in a folder for the last part of that path.

const digest = (text: string): string => createHash("sha256").update(text).digest("hex").slice(0, 16);
const notesFor = (path: string): string => join(homedir(), ".wgm", "ledgers-v1", digest(basename(path).toLowerCase()));
const noteOf = (path: string): string => join(notesFor(path), digest(path));

export async function rememberLedger(folder: string): Promise<void> {
  const path = resolve(folder);
  try {
    if (!existsSync(noteOf(path))) await writeDurably(noteOf(path), utf8(path));
  } catch (error) {
    say(`Warning: this ledger's place could not be noted, so give --ledger as a full path: ${messageOf(error)}`);
  }
}

function rememberedLike(path: string): string[] {
  try {
    return readdirSync(notesFor(path)).map((note) => readFileSync(join(notesFor(path), note), "utf8"));
  } catch {
    return [];
  }
}

interface Overlap {
  /** One of the roster's serials that the other ledger has given out. */
  serial: string;
  isReal: boolean;
}

async function overlapWith(folder: string, { hasRow }: Plan): Promise<Overlap | undefined> {
  const ledger = await openLedger(folder, "read");
  try {
    const used = (await ledger.claims()).find(({ serial, state }) => state !== "released" && hasRow(serial));
    return used && { serial: used.serial, isReal: await hasRealUnits(ledger) };
  } finally {
    await ledger.close();
  }
}

/**
 * Before a ledger is started in `folder`, looks for the one that was meant: one of the same name that this account has
 * used, or that lies beside one of the run's files. It refuses if real units have this roster's serials there.
 */
export async function checkNoLedgerIsMeant(folder: string, plan: Plan, files: readonly string[]): Promise<void> {
  const path = resolve(folder);
  const remembered = rememberedLike(path);
  if (remembered.includes(path)) say(`Warning: there used to be a ledger in ${path}, and it is gone.`);
  if (isAbsolute(folder)) return;
  const others = new Set([...remembered, ...files.map((file) => resolve(dirname(file), folder))]);
  for (const other of [...others].filter(holdsLedger)) {
    const overlap = await overlapWith(other, plan).catch(ignoring("input", "failed"));
    const found = `There is no ledger in ${path}, but there is one in ${other}`;
    if (overlap?.isReal)
      throw new Failure(
        "input",
        `${found}, which has already given out ${overlap.serial} of this roster. Nothing was changed.`,
        `Give --ledger ${other}, or add --new-ledger to start a second ledger that gives out the same serials again.`,
      );
    say(`Warning: ${found}. The two know nothing of each other.`);
  }
}
