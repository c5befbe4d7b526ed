import { writePcapng } from "../../diagnostics/captures/pcapng-writer.ts";
import { redact } from "../../diagnostics/redact.ts";
import { Failure } from "../../protocol/failure.ts";
import { describeFinding } from "../findings.ts";
import { checkClock } from "../identity/clock.ts";
import { checkLedgerNamed } from "../ledger/identity.ts";
import type { Ledger } from "../ledger/ledger.ts";
import type { Plan } from "../profile/plan.ts";
import { RunningYield } from "../records/running-yield.ts";
import { allRecords } from "../records/search.ts";
import { countMacs } from "../roster/find-rows.ts";
import { type Batch, closeDeadAttempts, openBatch, type StartedBatch } from "./batch.ts";
import { Changeover } from "./changeover.ts";
import { checkSigner } from "./signing.ts";
import { kindOf } from "./tests/list.ts";

const DEFAULT_RESERVE = 50;

export interface BatchRequest {
  plan: Plan;
  /** For a published product. It gives the same plan for as long as that is the approved one. */
  approvedPlan?(): Promise<Plan>;
  ledger: Ledger;
  /** In a shared ledger, the station has its token's name instead. */
  station: string;
  operator: string;
  session: string;
  /** Whether the process or tab with this session is still at work. */
  isRunning(session: string): boolean | Promise<boolean>;
  simulated: boolean;
  /** The ledger is only for simulated units, so it need not be the one that the profile names. */
  isPractice: boolean;
  byScan: boolean;
  programs?: Batch["programs"];
  signers?: Batch["signers"];
  printer?: Batch["printer"];
  /** How many rows of a shared ledger to hold for an outage. */
  reserve?: number;
}

/** Whether a real unit has been, or is being, run with this ledger. */
export async function hasRealUnits(ledger: Ledger): Promise<boolean> {
  // In this order, since an attempt may finish in between.
  if ((await ledger.unfinished()).some(({ unit }) => !unit.simulated)) return true;
  for await (const { unit } of allRecords(ledger)) if (!unit.simulated) return true;
  return false;
}

function checkEquipment({ plan, programs, printer }: BatchRequest): void {
  if (plan.profile.label && !printer)
    throw new Failure(
      "input",
      "The profile has a label, and the station has no printer.",
      "Give --labels a file, or tcp://HOST:9100.",
    );
  for (const test of plan.profile.tests ?? []) {
    const program = kindOf(test).program?.(test);
    if (program === undefined || programs?.has(program)) continue;
    const advice = `Run the station with: wgm provision --program ${program}=PATH`;
    throw new Failure("input", `The profile runs the program ${program}, which this station does not allow.`, advice);
  }
}

/** None where a label or the unit's own MAC chooses the row, since any station may be handed that unit. */
function defaultReserve({ profile, roster }: Plan, byScan: boolean): number {
  return byScan || (profile.mac !== "roster" && countMacs(roster.rows) > 0) ? 0 : DEFAULT_RESERVE;
}

/** What is done for each plan: at the start, and at every changeover. */
async function open(request: BatchRequest): Promise<StartedBatch> {
  const { plan, ledger, station, operator, session, simulated, programs, signers, printer } = request;
  checkEquipment(request);
  if (!request.isPractice) checkLedgerNamed(plan.profile.ledger, await ledger.identity());
  await checkSigner(request);
  if (plan.profile.identity) await checkClock(ledger, plan.profile.allow?.includes("clockJump"));
  const capture: Batch["capture"] = (traffic) => writePcapng(redact(traffic, { payloads: false }));
  const batch = await openBatch({
    plan,
    ledger,
    station,
    operator,
    session,
    simulated,
    programs,
    signers,
    printer,
    capture,
  });
  const terms = await ledger.line.announce({
    profile: plan.profile.name,
    hash: plan.hash,
    approval: plan.approval,
    roster: batch.rosterId,
    reserve: request.reserve ?? defaultReserve(plan, request.byScan),
    byScan: request.byScan,
    certificatesOf: plan.certificatesOf,
  });
  return {
    batch: { ...batch, ...terms },
    notes: batch.warnings.map((warning) => `Warning: ${plan.roster.name}: ${describeFinding(warning)}`),
  };
}

/** All that comes before the first unit, for the page and the command line. If it refuses, no row has been used. */
export async function startBatch(given: BatchRequest): Promise<StartedBatch & { changeover: Changeover }> {
  const { ledger, simulated, approvedPlan } = given;
  checkEquipment(given);
  const refusal = await ledger.line.checkIn();
  if (refusal) throw new Failure(refusal.kind, refusal.message, refusal.advice);
  const station = ledger.line.nameOf(given.station.trim());
  const operator = given.operator.trim();
  if (!station || !operator) throw new Failure("input", "Name the operator and the station first.");
  if (simulated && (await hasRealUnits(ledger)))
    throw new Failure(
      "input",
      "This ledger has real units, and a simulated unit would use up one of its serials for good.",
      "Run simulated units with a ledger of their own.",
    );

  const notes: string[] = [];
  if (!simulated && (await ledger.records({ limit: 1 })).records[0]?.unit.simulated)
    notes.push("Warning: simulated units have used rows of this ledger. No real unit can have those rows.");
  const dead = await closeDeadAttempts(ledger, given.isRunning);
  if (dead > 0) notes.push(`Attempts that were cut short last time, and are now recorded as aborted: ${dead}.`);
  const openWith = (plan: Plan): Promise<StartedBatch> => open({ ...given, plan, station, operator });
  const first = await openWith((await approvedPlan?.()) ?? given.plan);
  return {
    batch: { ...first.batch, earlier: await RunningYield.from(ledger.own, simulated) },
    notes: [...notes, ...first.notes],
    changeover: new Changeover(first.batch, openWith, approvedPlan),
  };
}
