import { LABEL_SETTINGS } from "../../label/settings.ts";
import type { Profile } from "../../profile/schema.ts";
import { certificates, ramStore } from "./certificates.ts";
import { claim } from "./claim.ts";
import { erase } from "./erase.ts";
import { firmware, identifyAgain, recover } from "./firmware.ts";
import { identify, reset } from "./identify.ts";
import { identity } from "./identity.ts";
import type { Settings, Step } from "./step.ts";
import { prepareTests, testSteps, undoTests } from "./tests.ts";
import { uptime } from "./uptime.ts";
import { verify } from "./verify.ts";
import { write } from "./write.ts";

/**
 * The order is what keeps serials unique whatever is interrupted where: the row is claimed, the unit gets the claim's
 * tag, the ledger confirms that, and only then is anything of the row written. It is also the order of the profile's
 * fields, on which the profile's hash depends.
 */
const BEFORE_TESTS = [
  reset,
  recover,
  identify,
  claim,
  firmware,
  identifyAgain,
  erase,
  write,
  certificates,
  identity,
  prepareTests,
] as const;
const AFTER_TESTS = [undoTests, verify([...BEFORE_TESTS, undoTests]), ramStore, uptime] as const;

/** These come after the record has been saved, and so are no steps of it. */
const OUTPUTS = [{ settings: LABEL_SETTINGS }] as const;

/** Every output, and every step but the tests, which differ from profile to profile. */
export type FixedStep = (typeof BEFORE_TESTS | typeof AFTER_TESTS | typeof OUTPUTS)[number];

export const STEP_SETTINGS: readonly Settings<Record<never, never>>[] = [
  ...BEFORE_TESTS,
  ...AFTER_TESTS,
  ...OUTPUTS,
].flatMap(({ settings }) => settings ?? []);

const FIXED: readonly Step[] = [...BEFORE_TESTS, ...AFTER_TESTS];

/** The declaration of a step that a record names, unless that is a test. */
export function stepWithId(id: string | undefined): Step | undefined {
  return FIXED.find((step) => step.id === id);
}

export function stepsFor(profile: Profile): Step[] {
  return [...BEFORE_TESTS, ...testSteps(profile), ...AFTER_TESTS];
}
