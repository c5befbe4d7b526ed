import { afterEach, expect } from "vitest";
import { memoryStore } from "../src/provisioning/ledger/memory-store.ts";
import { remoteLedger } from "../src/provisioning/shared/remote-ledger.ts";
import { uploadRoster } from "../src/provisioning/shared/rosters.ts";
import { openStationLedger } from "../src/provisioning/shared/station-ledger.ts";
import { ledgerContract } from "./ledger-contract.ts";
import { emptied, servedLedger } from "./served-ledger.ts";

/** The ledger's contract on a database: for a plain client, and for a station that holds rows in reserve. */
export function sharedLedgerContract(name, database) {
  let [service, opened] = [undefined, []];
  async function end() {
    for (const ledger of opened.splice(0)) await ledger.close();
    service?.close();
    expect(service?.faults ?? []).toEqual([]);
    service = undefined;
  }
  afterEach(end);

  const freshWith = (open) => async () => {
    await end();
    service = await servedLedger(await emptied(await database()));
    const [client, store] = [await service.station("Line 1"), memoryStore()];
    return async () => {
      const ledger = await open(client, store);
      opened.push(ledger);
      async function addRoster(roster) {
        await uploadRoster(service.admin, roster);
        await ledger.addRoster(roster);
        await ledger.reserve?.(roster.id, 3);
      }
      return { ...ledger, addRoster };
    };
  };
  ledgerContract(
    `on ${name}`,
    freshWith((client) => remoteLedger(client)),
  );
  ledgerContract(`on ${name}, through a station's copy`, freshWith(openStationLedger));
}
