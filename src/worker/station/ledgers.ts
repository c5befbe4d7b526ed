import { deleteDB } from "idb";
import { Failure, ignoring, messageOf } from "../../protocol/failure.ts";
import { openBrowserStore } from "../../provisioning/ledger/browser-store.ts";
import type { Ledger } from "../../provisioning/ledger/ledger.ts";
import { storedLedger } from "../../provisioning/ledger/stored-ledger.ts";
import { closeDeadAttempts } from "../../provisioning/run/batch.ts";
import { randomId } from "../../provisioning/run/tag.ts";

const REAL = "wgm-station-ledger";
const PRACTICE = "wgm-station-practice";

/** The browser frees this lock when the tab dies, which is how other tabs know. */
export const SESSION = `wgm-station ${randomId()}`;
const announced = new Promise<void>((held) => {
  if (!navigator.locks) return held();
  navigator.locks.request(SESSION, () => new Promise(() => held()));
});

async function isOpenInATab(session: string): Promise<boolean> {
  const held = (await navigator.locks?.query())?.held ?? [];
  return held.some(({ name }) => name === session);
}

const opened = new Map<string, Promise<Ledger>>();

async function open(name: string): Promise<Ledger> {
  await announced;
  return storedLedger(
    await openBrowserStore(name).catch((error) => {
      opened.delete(name);
      throw new Failure(
        "failed",
        `The ledger could not be opened: ${messageOf(error)}`,
        "Allow this site to store data.",
      );
    }),
  );
}

/** Simulated units have a ledger of their own, so that they never use up a real row. */
export async function ledgerFor(simulated: boolean, isRunningHere: () => boolean): Promise<Ledger> {
  const name = simulated ? PRACTICE : REAL;
  if (!opened.has(name)) opened.set(name, open(name));
  const ledger = await (opened.get(name) as Promise<Ledger>);
  const isRunning = (session: string): boolean | Promise<boolean> =>
    session === SESSION ? isRunningHere() : isOpenInATab(session);
  // A ledger that is full can still be read and exported. Its unfinished attempts keep until it has room.
  await closeDeadAttempts(ledger, isRunning).catch(ignoring("failed"));
  return ledger;
}

/** Closes the ledgers, so that one that has failed is opened afresh. */
export async function closeLedgers(): Promise<void> {
  const all = [...opened.values()];
  opened.clear();
  await Promise.allSettled(all.map(async (ledger) => (await ledger).close()));
}

export async function erasePracticeLedger(): Promise<void> {
  await closeLedgers();
  await deleteDB(PRACTICE);
}
