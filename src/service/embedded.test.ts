import { afterAll } from "vitest";
import { sharedLedgerContract } from "../../test-support/shared-ledger-contract.ts";
import { openEmbedded } from "./embedded.ts";

const database = await openEmbedded({});
afterAll(() => database.close());

sharedLedgerContract("PGlite", database);
