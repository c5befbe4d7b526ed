import { hostname, userInfo } from "node:os";
import { Failure, messageOf } from "../../protocol/failure.ts";
import type { Ledger } from "../../provisioning/ledger/ledger.ts";
import { storedLedger } from "../../provisioning/ledger/stored-ledger.ts";
import { holdsLedger, openFolderStore } from "./folder-store.ts";

export const SESSION = `${hostname()}:${process.pid}`;

/** Asked before this process has begun an attempt, so one under its own id was left by an earlier process. */
export function isRunning(session: string): boolean {
  const [, host, pid] = /^(.*):(\d+)$/.exec(session) ?? [];
  if (host !== hostname() || session === SESSION) return false;
  try {
    return process.kill(Number(pid), 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

export function operatorName({ operator }: { operator?: string }): string {
  if (operator?.trim()) return operator.trim();
  try {
    return userInfo().username;
  } catch {
    throw new Failure("input", "This account has no name to put in the records.", "Give --operator.");
  }
}

export async function openLedger(folder: string, access: "read" | "write" | "create"): Promise<Ledger> {
  if (access !== "create" && !holdsLedger(folder)) throw new Failure("input", `There is no ledger in ${folder}.`);
  try {
    return storedLedger(await openFolderStore(folder, { readOnly: access === "read" }));
  } catch (error) {
    if (error instanceof Failure) throw error;
    throw new Failure(
      "input",
      `Could not open the ledger in ${folder}: ${messageOf(error)}.`,
      "Give a folder that you may write to.",
    );
  }
}

export async function using(opening: Promise<Ledger> | Ledger, work: (ledger: Ledger) => Promise<void>): Promise<void> {
  const ledger = await opening;
  await work(ledger).finally(() => ledger.close());
}
