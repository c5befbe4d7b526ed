import { afterAll } from "vitest";
import { openPostgres } from "../../src/service/postgres.ts";
import { startCluster } from "../../test-support/postgres-cluster.ts";
import { sharedLedgerContract } from "../../test-support/shared-ledger-contract.ts";

const cluster = await startCluster({ fsync: false });
const database = openPostgres(cluster.url);
afterAll(() => database.close().finally(cluster.remove));

sharedLedgerContract("PostgreSQL", database);
