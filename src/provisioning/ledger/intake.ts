import { serialKey } from "../roster/roster.ts";
import { claimOf } from "./claim-of.ts";
import { type Author, bySerial, type Fact, type FactBody, factOf, inOrder, stampAfter } from "./facts.ts";
import type { Account } from "./holds.ts";
import type { ClaimTable, SerialFacts } from "./rules/claim-table.ts";
import { accountOf, standingAmong } from "./standing.ts";
import { certificatesOn, macsOn, marksOf, replacedAmong } from "./units.ts";

/** `others` are the accounts of the serials that touch this one. */
function entryOf(
  facts: Fact[],
  account: Account | undefined,
  others: readonly Account[],
  needsApproval = false,
): SerialFacts {
  if (!account) return { facts, macs: [], certificates: [] };
  const standing = standingAmong(account, others, needsApproval);
  const claim = claimOf(account, standing);
  const keepers = account.units.filter((unit) =>
    unit === account.unit ? claim.state !== "released" : unit.isWritten && !unit.hasEnded,
  );
  keepers.push(...replacedAmong(account.units));
  const macs = [...new Set(keepers.flatMap(macsOn))];
  const certificates = [...new Set(keepers.flatMap(certificatesOn))];
  return { facts, claim, standing, macs, certificates };
}

/** A serial's facts, with all that follows from them alone. */
export function addUp(facts: Fact[]): SerialFacts {
  return entryOf(facts, accountOf(facts), []);
}

/** The marks that the serial has now, and those that it had before the new facts. */
function marksTouched(account: Account | undefined, known: Fact[]): string[] {
  const marks = new Set(marksOf(account?.units ?? []));
  const named = [...macsOn({ facts: known }), ...certificatesOn({ facts: known })];
  // It can only have lost a mark that the older facts name.
  const former = named.every((mark) => marks.has(mark)) ? [] : marksOf(accountOf(known)?.units ?? []);
  return [...new Set([...former, ...marks])];
}

/** Gives the keys of the serials that it touches or has touched. */
async function saveSerial(table: ClaimTable, key: string, known: Fact[], added: readonly Fact[]): Promise<string[]> {
  const facts = [...known, ...added];
  const account = accountOf(facts);
  const marks = marksTouched(account, added.length > 0 ? known : []);
  const keys = marks.length > 0 ? (await table.serialsWith(marks)).filter((other) => other !== key) : [];
  const others: Account[] = [];
  for (const other of keys) {
    const theirs = accountOf(await table.facts(other));
    if (theirs) others.push(theirs);
  }
  await table.save(key, entryOf(facts, account, others, table.needsApproval));
  return keys;
}

async function saveWithOthers(table: ClaimTable, key: string, known: Fact[], added: readonly Fact[]): Promise<void> {
  for (const other of await saveSerial(table, key, known, added)) {
    const theirs = await table.facts(other);
    if (theirs.length > 0) await saveSerial(table, other, theirs, []);
  }
}

/** Works out again what follows from a serial's facts, and does the same for each serial that they touch. */
export async function reconsider(table: ClaimTable, serial: string): Promise<void> {
  const key = serialKey(serial);
  await saveWithOthers(table, key, await table.facts(key), []);
}

/** The one way into every ledger: for a live call, a queue, an import and a restore. A fact that is there already does nothing. */
export async function takeFacts(table: ClaimTable, facts: readonly Fact[]): Promise<void> {
  for (const [key, given] of bySerial(facts)) {
    const known = await table.facts(key);
    const ids = new Set(known.map(({ id }) => id));
    const added = inOrder(given).filter(({ id }) => !ids.has(id));
    if (added.length > 0) await saveWithOthers(table, key, known, added);
  }
}

export async function addFact(
  table: ClaimTable,
  unit: { serial: string; tag: string },
  body: FactBody,
  { by, stamp, at }: Author,
): Promise<void> {
  await takeFacts(table, [factOf(unit, body, by, stamp ?? stampAfter(await table.facts(unit.serial), at))]);
}
