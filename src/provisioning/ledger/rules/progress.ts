import { Failure } from "../../../protocol/failure.ts";
import type { AttemptRecord, UnitFacts } from "../../records/record.ts";
import { type Claim, isInDoubt, type LabelNote, type Settlement } from "../ledger.ts";
import { type ClaimTable, carrying, claimOn } from "./claim-table.ts";

function notFailed({ failed: _failed, ...claim }: Claim): Claim {
  return claim;
}

/**
 * `isRunning` says whether the attempt that asks is still open. A request that was held up on its way may arrive after
 * its attempt has passed, and must not undo that.
 */
export async function confirmRow(
  table: ClaimTable,
  serial: string,
  tag: string,
  isRunning: () => Promise<boolean>,
): Promise<boolean> {
  const claim = await claimOn(table, serial);
  if (claim?.tag !== tag || claim.state === "scrapped") return false;
  if (claim.state === "claimed" || ((claim.state === "passed" || claim.failed !== undefined) && (await isRunning())))
    await table.save({ ...notFailed(claim), state: "written" });
  return true;
}

export async function passRow(table: ClaimTable, { serial, tag, values }: UnitFacts): Promise<boolean> {
  const claim = await claimOn(table, serial ?? undefined);
  if (claim?.tag !== tag || claim.state !== "written") return false;
  await table.save(carrying({ ...notFailed(claim), state: "passed", everPassed: true }, { values }));
  return true;
}

/** A unit that was judged and found bad keeps its row, but nobody is in doubt about it. */
export async function failRow(table: ClaimTable, { outcome, unit, failure }: AttemptRecord): Promise<void> {
  const claim = outcome === "fail" ? await claimOn(table, unit.serial ?? undefined) : undefined;
  if (failure && claim?.tag === unit.tag && isInDoubt(claim)) await table.save({ ...claim, failed: failure.step });
}

export async function noteLabel(table: ClaimTable, { serial, tag, print }: LabelNote): Promise<boolean> {
  const claim = await claimOn(table, serial);
  if (claim?.tag !== tag || claim.state !== "passed") return false;
  await table.save(carrying(claim, { labels: [print] }));
  return true;
}

/** With `station`, the person may settle only that station's claims. */
export async function settleRow(table: ClaimTable, settlement: Settlement, station?: string): Promise<boolean> {
  const { serial, tag, verdict, by, at } = settlement;
  const claim = await table.claim(serial);
  if (claim && station !== undefined && claim.station !== station) {
    const advice = `Settle it at ${claim.station}, or with an admin's token.`;
    throw new Failure("refused", `The claim on ${claim.serial} is another station's.`, advice);
  }
  if (claim?.tag !== tag) return false;
  if (claim.settled?.verdict === verdict && claim.settled.at === at) return true;
  if (claim.state === "released" || (verdict === "release" && claim.everPassed)) return false;
  const state = ({ release: "released", scrap: "scrapped", "same-unit": "claimed" } as const)[verdict];
  await table.save({ ...claim, state, settled: { verdict, by, at } });
  return true;
}
