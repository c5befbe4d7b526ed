import { LedgerFault } from "./batch.ts";
import type { HeldUnit } from "./held-unit.ts";
import { judge, type StepLog, UnitFault } from "./step-log.ts";
import { stepsFor } from "./steps/list.ts";
import type { Run } from "./steps/run.ts";
import type { Step, UnitStep } from "./steps/step.ts";

/** Runs one step. It passes only if it has measured all that it declares, on the attempt's own unit. */
export function runStep<On extends { unit: HeldUnit }>(run: On, step: UnitStep<On>, log: StepLog): Promise<void> {
  const { unit } = run;
  return log.add(step, async (measure, record) => {
    try {
      if (step.writes) await unit.check();
      const result = await step.run(run, measure);
      await unit.check();
      judge(record, { measurements: step.measures(run), verdict: step.isTest ?? false });
      if (result === "skipped") record.outcome = "skipped";
    } catch (error) {
      const cause = error instanceof LedgerFault ? error : await unit.explain(error);
      await step.afterFailure?.(run, cause);
      throw cause;
    }
  });
}

/** Takes one unit through the profile. */
export async function provision(run: Run, log: StepLog): Promise<void> {
  try {
    let failed: { step: Step; fault: UnitFault } | undefined;
    const steps = stepsFor(run.plan.profile);
    for (const step of steps) step.prepare?.(run);
    for (const step of steps) {
      if (failed && !step.isTest) break;
      try {
        if (step.applies(run)) await runStep(run, step, log);
      } catch (error) {
        if (!(step.isTest && run.plan.profile.allTests && error instanceof UnitFault)) throw error;
        failed ??= { step, fault: error };
      }
    }
    if (!failed) return;
    // A later test may have stored its network.
    await failed.step.afterFailure?.(run, failed.fault);
    log.current = failed.step;
    throw failed.fault;
  } finally {
    await run.wifi.end();
    run.unit.release();
  }
}
