import { afterAll, expect, test } from "vitest";
import { chaos, killDatabase, killService, NO_FAULTS } from "../../test-support/ledger-chaos.ts";
import { startCluster } from "../../test-support/postgres-cluster.ts";

const cluster = await startCluster();
afterAll(() => cluster.remove());

test("gives no row twice and loses no record while a service and the database are killed", async () => {
  const url = await cluster.createDatabase("killed");
  const result = await chaos({ cluster, url, clients: 32, claims: 450, blows: [killService(0), killDatabase] });
  expect(result).toMatchObject({ claims: 450, records: 450, faults: NO_FAULTS });
  expect(result.repeatedCalls).toBeGreaterThan(0);
});

test("the same check fails a database that comes back without its last commits", async () => {
  const url = await cluster.createDatabase("forgetful");
  const whileDown = (command) => async () => {
    await cluster.kill();
    await cluster.run("sh", "-c", command);
    await cluster.start();
  };
  // One client, so that whole units lie between the copy and its return.
  const blows = [whileDown("cp -a data older"), async () => {}, whileDown("rm -r data && mv older data")];
  const { faults } = await chaos({ cluster, url, clients: 1, claims: 40, blows });
  for (const fault of ["serialsGivenTwice", "macsGivenTwice", "claimsLost", "recordsLost"])
    expect(faults[fault], fault).toBeGreaterThan(0);
});
