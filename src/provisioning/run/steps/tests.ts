import { despiteSilence } from "../../../device/certificates/attempts.ts";
import { sameValue } from "../../../device/stored-keys/read.ts";
import { PS_KEY } from "../../../protocol/enums.ts";
import { Failure, isFailure } from "../../../protocol/failure.ts";
import { psKeyName } from "../../../protocol/ps-keys.ts";
import type { Profile } from "../../profile/schema.ts";
import { UnitFault } from "../step-log.ts";
import { headingsOf, kindOf } from "../tests/list.ts";
import type { Bench, UnitTest } from "../tests/test-kind.ts";
import { isClientMode } from "../tests/wifi.ts";
import type { Run } from "./run.ts";
import { always, noChanges, nothing, type Step } from "./step.ts";

/** Scanning and joining may store these. */
export const TOUCHED_BY_TESTS: readonly number[] = [PS_KEY.module_service, PS_KEY.client_ssid, PS_KEY.client_pw];

const usesWifi = (test: UnitTest | undefined): boolean => test !== undefined && kindOf(test.settings).usesWifi;

/** Whether the unit holds the network of one of these tests, as one does that was swapped in during a test. */
function holdsTestNetwork({ keysAfterTests, recipe }: Run): boolean {
  const [ssid, password] = [keysAfterTests.get(PS_KEY.client_ssid), keysAfterTests.get(PS_KEY.client_pw)];
  return recipe.tests.some(({ filled }) =>
    password?.length ? sameValue(password, filled.password) : ssid !== undefined && sameValue(ssid, filled.ssid),
  );
}

/** Tests see the unit as it will be shipped. What they may change in its store is noted first. */
export const prepareTests: Step = {
  id: "prepare-tests",
  name: "Prepare tests",
  writes: false,
  applies: ({ recipe }) => recipe.tests.length > 0,
  measures: () => ["tag"],
  async run(run, measure) {
    const { unit, claim, recipe, keysAfterTests } = run;
    await unit.restart(() => usesWifi(recipe.tests[0]) && run.wifi.startRadio());
    measure("tag", unit.identity.tag, { equals: claim.tag });
    if (!recipe.tests.some(usesWifi)) return;
    const listed = new Map(recipe.keys.map(({ key, value }) => [key, value]));
    for (const key of TOUCHED_BY_TESTS) if (!listed.has(key)) keysAfterTests.set(key, await run.readKey(key));
    // Were the unit pulled during a test, its next attempt could not know which mode to put back.
    if (!isClientMode(keysAfterTests.get(PS_KEY.module_service))) {
      const advice = "Set the key module_service in the profile, so that the unit is sure to leave with it.";
      throw new Failure("failed", "The Wi-Fi tests would change the unit's operating mode.", advice);
    }
    if (!holdsTestNetwork(run)) return;
    for (const key of [PS_KEY.client_ssid, PS_KEY.client_pw]) if (!listed.has(key)) keysAfterTests.set(key, undefined);
    run.warn("The unit came with the name or the password of a network that the tests use. Both are erased.");
  },
  preview: noChanges,
};

async function putBack({ unit, recipe, keysAfterTests }: Run): Promise<void> {
  for (const [key, value] of keysAfterTests) await unit.setKey(key, value);
  for (const { key, value } of recipe.keys) if (TOUCHED_BY_TESTS.includes(key)) await unit.setKey(key, value);
}

function benchOf(run: Run): Bench {
  const { batch, request, record, recipe, identityKey, signal } = run;
  const { serial, mac, values } = record.unit;
  return {
    identityKey,
    asIdleClient: () => run.wifi.asIdleClient(),
    warn: (message) => run.warn(message),
    ask: (question) =>
      request.ask?.(question, signal) ?? Promise.reject(new Failure("input", "Nobody can be asked at this station.")),
    runProgram: (name, expected) =>
      batch.programs?.get(name)?.({ port: record.port, serial, mac, values }, signal, {
        unitSecrets: recipe.secretValues,
        expected,
      }) ?? Promise.reject(new Failure("input", `This station does not allow the program ${name}.`)),
  };
}

export function testSteps({ tests = [] }: Profile): Step[] {
  return headingsOf(tests).map(({ settings, ...heading }, index) => {
    const kind = kindOf(settings);
    return {
      ...heading,
      writes: false,
      isTest: true,
      applies: always,
      measures: () => [...kind.measures, ...(kind.alsoMeasures?.(settings) ?? [])],
      async run(run, measure) {
        const { device, unit, recipe, signal } = run;
        const test = recipe.tests[index] as UnitTest;
        const next = recipe.tests[index + 1];
        // After the last test, the reset starts the script again.
        const staysPaused = !next || usesWifi(next);
        if (test.filled.ssid) unit.mayWrite(PS_KEY.client_ssid, test.filled.ssid);
        if (test.filled.password) unit.mayWrite(PS_KEY.client_pw, test.filled.password);
        try {
          const runTest = (): Promise<void> => kind.run(device, test, measure, signal, benchOf(run));
          const whole = kind.usesWifi ? () => run.wifi.run(runTest, staysPaused) : runTest;
          await (kind.runsOnce?.(settings) ? whole() : despiteSilence(whole));
        } catch (error) {
          // The module answered, and did not do what the test asks of it.
          throw isFailure(error, "refused", "failed") ? new UnitFault(error.message, error.advice, error.code) : error;
        }
      },
      async afterFailure(run, cause) {
        await run.wifi.endPause();
        // The unit may be repaired and come back. The test's failure is the one to tell.
        if (cause instanceof UnitFault) await putBack(run).catch(() => {});
      },
      preview: noChanges,
    };
  });
}

export const undoTests: Step = {
  id: "undo-tests",
  name: "Undo tests",
  writes: true,
  applies: ({ recipe }) => recipe.tests.some(usesWifi),
  measures: nothing,
  run: async (run) => void (await putBack(run)),
  preview: noChanges,
  readBack: {
    measures: ({ keysAfterTests }) => (keysAfterTests.size > 0 ? ["keys left by tests"] : []),
    async run(run, measure) {
      if (run.keysAfterTests.size === 0) return;
      const left: string[] = [];
      for (const [key, value] of run.keysAfterTests)
        if (!sameValue(await run.readKey(key), value)) left.push(psKeyName(key));
      measure("keys left by tests", left.join(", ") || "none", { equals: "none" });
    },
  },
};
