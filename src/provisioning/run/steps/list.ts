import type { Profile } from "../../profile/schema.ts";
import { certificates, ramStore } from "./certificates.ts";
import { claim } from "./claim.ts";
import { erase } from "./erase.ts";
import { firmware, identifyAgain, recover } from "./firmware.ts";
import { identify, reset } from "./identify.ts";
import { identity } from "./identity.ts";
import type { Step } from "./step.ts";
import { prepareTests, testSteps, undoTests } from "./tests.ts";
import { uptime } from "./uptime.ts";
import { verify } from "./verify.ts";
import { write } from "./write.ts";

/**
 * The order is what keeps serials unique whatever is interrupted where: the row is claimed, the unit gets the claim's
 * tag, the ledger confirms that, and only then is anything of the row written.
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

const FIXED: readonly Step[] = [...BEFORE_TESTS, ...AFTER_TESTS];

/** The declaration of a step that a record names, unless that is a test. */
export function stepWithId(id: string | undefined): Step | undefined {
  return FIXED.find((step) => step.id === id);
}

export function stepsFor(profile: Profile): Step[] {
  return [...BEFORE_TESTS, ...testSteps(profile), ...AFTER_TESTS];
}
