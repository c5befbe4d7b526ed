import { despiteSilence } from "../../../device/certificates/attempts.ts";
import type { Device } from "../../../device/device.ts";
import { readWholeStore } from "../../../device/stored-keys/read.ts";
import { readUint } from "../../../protocol/bytes.ts";
import { OPERATING_MODE, PS_KEY } from "../../../protocol/enums.ts";
import { parsePsKey, psKeyName } from "../../../protocol/ps-keys.ts";
import { MASK } from "../../../protocol/secrets.ts";
import { keysTakenBy } from "../../identity/settings.ts";
import type { Claim, Ledger } from "../../ledger/ledger.ts";
import type { Plan, Recipe } from "../../profile/plan.ts";
import { allRecords } from "../../records/search.ts";
import { orHalt } from "../batch.ts";
import { pastOf } from "./claim.ts";
import { identityFingerprintIn, keepIdentity } from "./kept-identity.ts";
import type { Run } from "./run.ts";
import { always, type PreviewedUnit, type Step } from "./step.ts";
import { TOUCHED_BY_TESTS } from "./tests.ts";

function numbersOf(names: Plan["profile"]["erase"]): number[] {
  return Array.isArray(names) ? names.map((name) => parsePsKey(String(name))) : [];
}

function namesOf(keys: readonly number[]): string {
  return keys.map(psKeyName).join(", ");
}

interface Unlisted {
  /** The profile says that these must go. */
  erased: number[];
  /** A test that was cut short may have stored these, and nothing tells them from values that the unit came with. */
  fromTests: number[];
  /** The profile says nothing of these. */
  others: number[];
  /** With their values: all keys that the profile neither sets nor erases. */
  staying: Map<number, Uint8Array>;
}

/** Sorts the unit's keys that the profile does not set. */
async function findUnlisted(
  { plan, recipe, device, signal }: { plan: Plan; recipe: Recipe; device: Device; signal?: AbortSignal },
  past: Run["past"],
  mayHoldTestNetwork = true,
): Promise<Unlisted> {
  const { erase, keep } = plan.profile;
  const [named, kept] = [numbersOf(erase), numbersOf(keep)];
  const listed = new Set([
    PS_KEY.mac,
    plan.tagKey,
    ...keysTakenBy(plan.profile.identity),
    ...recipe.keys.map(({ key }) => key),
  ]);
  const found: Unlisted = { erased: [], fromTests: [], others: [], staying: new Map() };
  const store = await despiteSilence(() => readWholeStore(device, [...named, ...TOUCHED_BY_TESTS], signal));
  for (const [key, value] of store) {
    if (listed.has(key)) continue;
    // A test stores no other mode than that of a client.
    const isMode = key === PS_KEY.module_service;
    const mayBeTests = TOUCHED_BY_TESTS.includes(key) && (!isMode || readUint(value) === OPERATING_MODE.client);
    // Even a unit without a tag may have been swapped in during a test.
    const isSuspect = past === "unfinished" || (!isMode && !kept.includes(key));
    if (named.includes(key) || (erase === "unlisted" && !kept.includes(key))) found.erased.push(key);
    else if (mayBeTests && isSuspect && mayHoldTestNetwork) found.fromTests.push(key);
    else found.staying.set(key, value);
    if (found.staying.has(key) && !kept.includes(key)) found.others.push(key);
  }
  return found;
}

/**
 * A unit that has passed may have been shipped, and then holds its owner's network. That is erased only if an attempt since may
 * have broken off in a Wi-Fi test of another profile. This profile's own test networks are known, and `prepare-tests` finds them.
 */
async function mayHoldTestNetwork(ledger: Ledger, plan: Plan, claim: Claim): Promise<boolean> {
  if (!claim.everPassed) return true;
  if (claim.state === "passed") return false;
  for await (const { outcome, profile, steps, durationMs } of allRecords(ledger, { serial: claim.serial })) {
    if (outcome === "pass") break;
    // A test that fails a unit puts its keys back.
    if (outcome === "fail" || profile.hash === plan.hash) continue;
    const last = steps.at(-1)?.id ?? "";
    if (durationMs === null || last === "undo-tests" || last.startsWith("test.")) return true;
  }
  return false;
}

/** Whether the unit has an identity whose keys the profile does not erase. */
export async function identityThatStays(unit: PreviewedUnit): Promise<boolean> {
  return identityFingerprintIn((await findUnlisted(unit, "passed")).staying) !== undefined;
}

function warningsOf({ fromTests, others }: Unlisted, past: Run["past"]): string[] {
  const settings = fromTests.filter((key) => key !== PS_KEY.module_service);
  return [
    settings.length > 0 && `These keys are erased, since a Wi-Fi test may have stored them: ${namesOf(settings)}.`,
    others.length > 0 &&
      past !== "new" &&
      `The unit has been at a station before, and keeps keys that this profile does not list: ${namesOf(others)}.`,
  ].filter((warning) => warning !== false);
}

/** Takes away what the profile erases, and what a test of an earlier attempt may have left, whatever its profile was. */
export const erase: Step = {
  id: "erase",
  name: "Erase",
  writes: true,
  applies: always,
  measures: () => ["erased"],
  async run(run, measure) {
    const isSuspect = await orHalt(mayHoldTestNetwork(run.batch.ledger, run.plan, run.claim));
    const unlisted = await findUnlisted(run, run.past, isSuspect);
    const keys = [...unlisted.erased, ...unlisted.fromTests];
    for (const warning of warningsOf(unlisted, run.past)) run.warn(warning);
    for (const key of keys) await run.unit.setKey(key, undefined);
    await keepIdentity(run, unlisted.staying);
    measure("erased", namesOf(keys) || "none");
  },
  async preview(unit) {
    const past = pastOf(unit.found, unit.claim);
    const unlisted = await findUnlisted(unit, past, await mayHoldTestNetwork(unit.ledger, unit.plan, unit.claim));
    for (const warning of warningsOf(unlisted, past)) unit.warn(warning);
    // Another profile may have filled any of them with a secret.
    return [...unlisted.erased, ...unlisted.fromTests].map((key) => ({
      what: psKeyName(key),
      before: MASK,
      after: "erased",
    }));
  },
  readBack: {
    measures: ({ plan }) => (plan.profile.erase ? ["keys not erased"] : []),
    async run(run, measure) {
      if (!run.plan.profile.erase) return;
      measure("keys not erased", namesOf((await findUnlisted(run, run.past)).erased) || "none", { equals: "none" });
    },
  },
};
