import pLimit from "p-limit";
import { queuedRecordIds, upgradeQueue } from "../ledger-client/upgrade-queue.ts";
import { serialKey } from "../roster/roster.ts";
import { EarlierLedger } from "./earlier-ledger.ts";
import type { Fact } from "./facts.ts";
import { takeFacts } from "./intake.ts";
import type { Claim } from "./ledger.ts";
import { change, type Store } from "./store.ts";
import { CLAIMS, claimsIn, UPGRADE } from "./stored-facts.ts";

const BATCH_SIZE = 500;

/** A store that keeps its changes in memory, and leaves this one as it is. */
function overlaid(store: Store): Store {
  const values = new Map<string, unknown>();
  const inTurn = pLimit(1);
  return {
    ...store,
    transact: (work) =>
      inTurn(async () => {
        const [result, changes] = await store.transact(async (view) => {
          const get = async (key: string): Promise<unknown> => (values.has(key) ? values.get(key) : view.get(key));
          return [await work({ ...view, get }), { values: [] }];
        });
        for (const [key, value] of changes.values) values.set(key, value);
        return result;
      }),
    async list(prefix) {
      const own = [...values].filter(([key, value]) => key.startsWith(prefix) && value !== null);
      if (prefix !== CLAIMS) return own.length > 0 ? own.map(([, value]) => value) : store.list(prefix);
      const claims = (await store.list(CLAIMS)) as Claim[];
      return claims.map((claim) => values.get(CLAIMS + serialKey(claim.serial)) ?? claim);
    },
  };
}

async function earlierFacts(store: Store, claims: readonly Claim[]): Promise<Iterable<Fact[]>> {
  const earlier = new EarlierLedger();
  for (const claim of claims) earlier.addClaim(claim);
  for (let before: number | undefined = Number.MAX_SAFE_INTEGER; before !== undefined; ) {
    const read = await store.records(before, BATCH_SIZE);
    for (const [, record] of read) earlier.addRecord(record);
    before = read.at(-1)?.[0];
  }
  const queued = await queuedRecordIds(store);
  return earlier.facts(queued && ((record) => !queued.has(record)));
}

function addBatch(store: Store, batch: readonly Fact[][]): Promise<void> {
  return change(store, async (draft) => {
    const table = claimsIn(draft);
    if ((await draft.get(UPGRADE)) === undefined) draft.set(UPGRADE, "begun");
    // Another program may be at the same work, or may have gone on already.
    for (const facts of batch)
      if ((await table.facts(facts[0]?.serial ?? "")).length === 0) await takeFacts(table, facts);
  });
}

/** Gives the claims of an earlier release their facts. It can be broken off. A store that is only read gets them in memory. */
export async function upgraded(opened: Store, isReadOnly = false): Promise<Store> {
  try {
    if ((await change(opened, (draft) => draft.get(UPGRADE))) === "whole") return opened;
    const claims = (await opened.list(CLAIMS)) as Claim[];
    if (claims.length === 0 && !(await queuedRecordIds(opened))?.size) return opened;
    const store = isReadOnly ? overlaid(opened) : opened;
    const batch: Fact[][] = [];
    for (const facts of await earlierFacts(store, claims))
      if (batch.push(facts) === BATCH_SIZE) await addBatch(store, batch.splice(0));
    await addBatch(store, batch);
    await change(store, async (draft) => {
      await upgradeQueue(draft);
      draft.set(UPGRADE, "whole");
    });
    return store;
  } catch (error) {
    await opened.close();
    throw error;
  }
}
