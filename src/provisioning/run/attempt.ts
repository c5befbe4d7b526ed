import type { Device } from "../../device/device.ts";
import type { Job } from "../../device/job.ts";
import { now, onAbort } from "../../link/time.ts";
import type { LineSettings } from "../../link/transport.ts";
import { cancelled, Failure, isFailure, toProblem } from "../../protocol/failure.ts";
import { failureOf, NotApproved, notApproved } from "../ledger/wording.ts";
import { DEFAULT_TIMEOUT_S } from "../profile/fields.ts";
import { type AttemptRecord, type Outcome, RECORD_VERSION } from "../records/record.ts";
import { type Batch, LedgerFault, orHalt } from "./batch.ts";
import { recordTraffic } from "./capture.ts";
import { provision } from "./provision.ts";
import { type StepHeading, StepLog, UnitFault } from "./step-log.ts";
import { Run, type RunRequest } from "./steps/run.ts";
import { randomId } from "./tag.ts";

export interface AttemptRequest {
  port: string;
  serialSettings: LineSettings;
  inBootloader: boolean;
  scanned?: string;
  ask?: RunRequest["ask"];
}

export interface AttemptProgress {
  step: string;
  /** What the operator is asked just now. */
  question?: string;
  /** Of a firmware upload, from 0 to 1. */
  fraction?: number;
  serial: string | null;
  mac: string | null;
}

/** The record as it stands if the station dies now. */
function draftFor({ plan, station, session, operator, simulated, basis }: Batch, port: string): AttemptRecord {
  return {
    version: RECORD_VERSION,
    id: randomId(),
    station,
    session,
    operator,
    port,
    profile: {
      name: plan.profile.name,
      hash: plan.hash,
      ...(plan.profile.product && { product: plan.profile.product }),
    },
    ...(basis && { roster: basis.roster }),
    ...(plan.approval && { approval: plan.approval }),
    unit: { serial: null, mac: null, foundMac: null, tag: null, values: {}, simulated },
    firmware: { before: null, after: null, sha256: null },
    startedAt: new Date().toISOString(),
    durationMs: null,
    steps: [],
    outcome: "aborted",
    failure: {
      step: "Station",
      stepId: "station",
      kind: "cancelled",
      message: "The station ended during this attempt.",
      advice: "Plug the unit in again.",
    },
    hasCapture: false,
  };
}

function failed(record: AttemptRecord, outcome: Outcome, { id, name }: StepHeading, error: unknown): AttemptRecord {
  return { ...record, outcome, failure: { step: name, stepId: id, ...toProblem(error) }, hasCapture: true };
}

/** Runs the unit on a port, and gives its record once that is saved. It throws only if the ledger fails. */
export async function attempt(
  batch: Batch,
  device: Device,
  request: AttemptRequest,
  job: Job<AttemptProgress> = {},
): Promise<AttemptRecord> {
  const { plan, ledger } = batch;
  const draft = draftFor(batch, request.port);
  const start = now();
  await orHalt(ledger.begin(draft));

  const seconds = plan.profile.timeout ?? DEFAULT_TIMEOUT_S;
  const overdue = new Failure(
    "silent",
    `The unit was not done within ${seconds} s.`,
    "Try it again, or raise the profile's timeout.",
  );
  const ending = new AbortController();
  const { signal } = ending;
  const timer = setTimeout(() => ending.abort(overdue), seconds * 1000);
  const unsubscribe = onAbort(job.signal, () => ending.abort(cancelled()));
  const causeOf = (error: unknown): unknown =>
    isFailure(error, "cancelled") && signal.reason === overdue ? overdue : error;
  const outcomeOf = (error: unknown): Outcome => {
    if (isFailure(causeOf(error), "silent")) return "timeout";
    if (isFailure(error, "cancelled") || error instanceof NotApproved) return "aborted";
    return error instanceof UnitFault ? "fail" : "error";
  };
  const tell = (step: string, fraction?: number): void =>
    job.progress?.({ step, fraction, serial: draft.unit.serial, mac: draft.unit.mac });
  const steps = new StepLog(tell, outcomeOf);
  const traffic = recordTraffic(device.link, plan.mayBeSecret);

  let record: AttemptRecord;
  let halt: LedgerFault | undefined;
  try {
    // Opening anew empties the mirror of the unit before, and undoes a baud rate that its image brought.
    await device.open(request.serialSettings);
    const uploaded = (fraction: number): void => tell("Firmware", fraction);
    await provision(new Run(batch, device, { ...request, uploaded }, draft, signal), steps);
    record = { ...draft, outcome: "pass", failure: null };
  } catch (error) {
    if (error instanceof LedgerFault) halt = error;
    record = failed(draft, outcomeOf(error), steps.current, causeOf(error));
  }
  clearTimeout(timer);
  unsubscribe();
  const heard = traffic();
  record = { ...record, steps: steps.done, durationMs: Math.round(now() - start) };

  if (record.outcome === "pass") {
    if (await orHalt(ledger.finish(record))) return record;
    const reason = await batch.whyNotApproved?.();
    const refusal = reason
      ? notApproved(reason)
      : failureOf({ refused: "stale", serial: draft.unit.serial ?? undefined });
    record = failed(record, outcomeOf(refusal), { id: "record", name: "Record" }, refusal);
  }
  if (!(await orHalt(ledger.finish(record, batch.capture(heard)))))
    throw new LedgerFault("another program has closed this attempt");
  if (halt) throw halt;
  return record;
}
