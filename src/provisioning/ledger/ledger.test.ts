import "fake-indexeddb/auto";
import { ledgerContract } from "../../../test-support/ledger-contract.ts";
import { randomId } from "../run/tag.ts";
import { openBrowserStore } from "./browser-store.ts";
import { memoryStore } from "./memory-store.ts";
import { storedLedger } from "./stored-ledger.ts";

ledgerContract("in memory", () => {
  const store = memoryStore();
  return () => storedLedger(store);
});

ledgerContract("in IndexedDB", () => {
  const name = randomId();
  return async () => storedLedger(await openBrowserStore(name));
});
