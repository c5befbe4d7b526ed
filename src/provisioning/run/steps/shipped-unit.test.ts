import { expect, test } from "vitest";
import { derOf, flashOf, OWNERS_KEYS, SHIPPED, shippedUnit, stationPlan } from "../../../../test-support/change.ts";
import { finish, onFakeClock } from "../../../../test-support/rig.ts";
import { batchOf, run as runAtStation } from "../../../../test-support/station-bench.ts";
import { onCommand, storesNetwork } from "../../../../test-support/unit-quirks.ts";
import { identitiesIn } from "../../identity/export.ts";
import { dryRun } from "../dry-run.ts";

onFakeClock();

const PLAIN = { ...SHIPPED, identity: undefined };
const JOIN = { ...PLAIN, tests: [{ test: "join", ssid: "Guest" }] };
const again = async (bench, fields) => runAtStation(await batchOf(await stationPlan(fields), bench.ledger), bench);

function pullAt({ simulator }, command) {
  let pulls = 1;
  onCommand(simulator, ({ name }, carryOut) => {
    carryOut();
    if (name === command && pulls-- > 0) simulator.unplug();
  });
}

test.each([
  ["other certificates", { ...PLAIN, certificates: [{ file: "ca2.pem" }] }, "ca2.pem"],
  ["no certificates", { ...PLAIN, certificates: undefined }, "ca1.pem"],
  ["a Wi-Fi test", JOIN, "ca1.pem"],
  ["version 1", { certificates: [{ file: "ca2.pem" }] }, "ca2.pem"],
])("a shipped unit keeps its network and its identity under a profile with %s", async (_, fields, ca) => {
  const bench = await shippedUnit();
  storesNetwork(bench.simulator);
  const { identity } = flashOf(bench.simulator);
  const [{ changes }] = await finish(dryRun(await stationPlan(fields), bench.ledger, new Map([["P", bench.device]])));
  expect(changes.filter(({ what, after }) => what !== "certificates" || !after.includes("identity"))).toEqual([]);
  for (let round = 0; round < 2; round++) {
    expect((await again(bench, fields)).failure).toBeNull();
    const flash = flashOf(bench.simulator);
    expect(flash).toMatchObject({ keys: OWNERS_KEYS, identity });
    expect(flash.certificates.toSorted()).toEqual([identity, derOf(ca)].toSorted());
    expect(await identitiesIn(bench.ledger, {}, { simulated: true })).toMatchObject([{ certificate: identity }]);
  }
});

test("it keeps them too if the run is pulled before its tests, and then made under another profile", async () => {
  const bench = await shippedUnit();
  const { identity } = flashOf(bench.simulator);
  pullAt(bench, "x509_delete_certificate");
  expect((await again(bench, JOIN)).outcome).toBe("error");
  expect((await again(bench, PLAIN)).failure).toBeNull();
  expect(flashOf(bench.simulator)).toMatchObject({ keys: OWNERS_KEYS, identity });
});

test.each([
  ["the same profile", JOIN],
  ["another", PLAIN],
])("it does not keep the line's network if it is pulled during a join, and run under %s", async (_, fields) => {
  const bench = await shippedUnit();
  pullAt(bench, "sme_connect_ssid");
  storesNetwork(bench.simulator);
  await again(bench, JOIN);
  expect(flashOf(bench.simulator).keys[25]).toBe("Guest");
  expect([(await again(bench, fields)).failure, flashOf(bench.simulator).keys[25]]).toEqual([null, undefined]);
});

test("a profile that erases all else takes the network, the certificate and its key", async () => {
  const bench = await shippedUnit();
  expect((await again(bench, { ...PLAIN, erase: "unlisted" })).identity).toBeUndefined();
  const { keys, certificates } = flashOf(bench.simulator);
  expect([Object.keys(keys), certificates]).toEqual([["1", "32770", "32771", "65534"], [derOf("ca1.pem")]]);
});
