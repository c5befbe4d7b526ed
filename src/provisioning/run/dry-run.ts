import { connect } from "../../device/connection/connect.ts";
import type { Device } from "../../device/device.ts";
import { type Problem, toProblem } from "../../protocol/failure.ts";
import type { Claim, Ledger, Refusal } from "../ledger/ledger.ts";
import { cachedLedgerRoster } from "../ledger/ledger-roster.ts";
import { failureOf } from "../ledger/wording.ts";
import type { Plan } from "../profile/plan.ts";
import { checkPlan, requestFor } from "./batch.ts";
import { renumbering } from "./steps/claim.ts";
import { checkOwnMac } from "./steps/identify.ts";
import { stepsFor } from "./steps/list.ts";
import type { Change, PreviewedUnit } from "./steps/step.ts";
import { type Identity, readIdentity } from "./unit.ts";

export type { Change };

export interface Preview {
  port: string;
  serial?: string;
  changes: Change[];
  tests: string[];
  /** Left out if there are none. */
  warnings?: string[];
  problem?: Problem;
}

interface Offer {
  answer: Claim | Refusal;
  warning?: string;
}

/** The rows that these units would get, one after the other. */
async function offersFor(plan: Plan, ledger: Ledger, units: readonly Identity[]): Promise<Offer[]> {
  const roster = await cachedLedgerRoster(plan.roster);
  const batch = { plan, rosterId: roster.id, station: "dry run", identity: undefined };
  const requests = units.map((unit) => ({ ...requestFor(batch, unit), checkTag: true }));
  let answers = await ledger.preview(roster, requests);
  const warnings = answers.map((answer, index) => renumbering(plan.profile, answer, units[index]?.tag ?? null));
  if (warnings.some(Boolean))
    answers = await ledger.preview(
      roster,
      requests.map((request, index) => ({ ...request, checkTag: !warnings[index] })),
    );
  return answers.map((answer, index) => ({ answer, warning: warnings[index] }));
}

async function previewOf(
  unit: Pick<PreviewedUnit, "plan" | "ledger" | "device" | "found" | "signal">,
  { answer: claim, warning }: Offer,
): Promise<Omit<Preview, "port">> {
  if ("refused" in claim) throw failureOf(claim);
  const { plan } = unit;
  const [steps, recipe] = [stepsFor(plan.profile), plan.recipeFor(claim.serial, claim.givenMac ?? claim.ownMac)];
  const warnings = warning ? [warning] : [];
  const changes: Change[] = [];
  for (const step of steps)
    changes.push(...(await step.preview({ ...unit, claim, recipe, warn: (text) => warnings.push(text) })));
  const tests = steps.filter(({ isTest }) => isTest).map(({ name }) => name);
  return { serial: claim.serial, changes, tests, ...(warnings.length > 0 && { warnings }) };
}

/** What a run would do to the units on these ports. It changes neither them nor the ledger. */
export async function dryRun(
  plan: Plan,
  ledger: Ledger,
  ports: ReadonlyMap<string, Device>,
  signal?: AbortSignal,
): Promise<Preview[]> {
  await checkPlan(plan, ledger);
  const previews = new Map<string, Preview>();
  const refuse = (port: string, error: unknown): [] => {
    previews.set(port, { port, changes: [], tests: [], problem: toProblem(error) });
    return [];
  };
  const reading = [...ports].map(async ([port, device]) => {
    try {
      await connect(device, undefined, { signal, sync: false });
      const found = await readIdentity(device, plan.tagKey, signal);
      checkOwnMac(plan, found);
      return [{ port, device, found }];
    } catch (error) {
      return refuse(port, error);
    }
  });
  try {
    const units = (await Promise.all(reading)).flat();
    const offers = await offersFor(
      plan,
      ledger,
      units.map(({ found }) => found),
    );
    for (const [index, { port, device, found }] of units.entries()) {
      await previewOf({ plan, ledger, device, found, signal }, offers[index] as Offer).then(
        (preview) => previews.set(port, { port, ...preview }),
        (error) => refuse(port, error),
      );
    }
  } finally {
    await Promise.all([...ports.values()].map(({ link }) => link.close()));
  }
  return [...ports.keys()].map((port) => previews.get(port) as Preview);
}
