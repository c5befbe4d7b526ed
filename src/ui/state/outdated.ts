import type { Problem } from "../../protocol/failure.ts";
import type { Basis, Cause, LastChanges } from "../../worker/basis.ts";

/** Each goes on from "Since then, ". */
const SINCE: Record<Cause, string> = {
  linkLost: "the link to the module was lost",
  linkBack: "the module was connected again",
  silence: "the module has failed to answer",
  position: "the position in the capture has moved",
  boot: "the module has restarted",
  wifi: "the Wi-Fi connection has changed",
  scan: "there was another scan, or its settings have changed",
  clients: "a client has joined or left",
  address: "the address settings have changed",
  dns: "the DNS servers have changed",
  pool: "the DHCP server's settings have changed",
  names: "the module's names, services or groups have changed",
  endpoints: "an endpoint has changed",
  webServer: "the web server's settings have changed",
  storedKeys: "a stored key has changed",
  certificates: "the certificates have changed",
  card: "the SD card's files have changed",
  pins: "a pin has changed",
  timers: "a timer or the clock has changed",
  buses: "a bus was used or changed",
  system: "the MAC or the power saving has changed",
};

/** A result that may no longer be true. */
export interface Old {
  /** When its job ended. */
  at: number;
  /** What has happened since, as a sentence. */
  why: string;
}

export type PastProblem = Problem & { old?: Old };

/** How a job ended, as far as a panel may still say so. */
export interface Outcome<Output> {
  /** These two hold only while the result is true. After that, it is in `old`. */
  succeeded: boolean;
  output: Output | undefined;
  old: (Old & { output: Output }) | undefined;
  /** It ran with other inputs than those on the screen, so nothing of it may be shown. */
  withdrawn?: boolean;
  /** A failure stays, because it may not have been read yet. `ProblemNote` shows an old one as old. */
  problem: PastProblem | undefined;
}

export interface Ending<Output> {
  succeeded: boolean;
  output: Output | undefined;
  problem: Problem | undefined;
  basis: Basis | undefined;
  /** What the panel showed of the job's input when it began. */
  inputs: readonly unknown[] | undefined;
}

/** The first thing that has changed under a result. */
export function outdatedBy(basis: Basis | undefined, changes: LastChanges = {}): Cause | undefined {
  return basis?.causes.find((cause) => (changes[cause] ?? 0) > basis.seen);
}

/** A result for other inputs than those on the screen is withdrawn. One about an earlier state of the module is marked as old. */
export function outcomeOf<Output>(
  { succeeded, output, problem, basis, inputs }: Ending<Output>,
  cause: Cause | undefined,
  shown: readonly unknown[] = [],
): Outcome<Output> {
  const nothing = { succeeded: false, output: undefined, old: undefined, problem: undefined };
  if (inputs && shown.some((input, index) => !Object.is(input, inputs[index]))) return { ...nothing, withdrawn: true };
  if (!basis || !cause) return { succeeded, output, old: undefined, problem };
  const old = { at: basis.at, why: `Since then, ${SINCE[cause]}.` };
  if (succeeded) return { ...nothing, old: { ...old, output: output as Output } };
  return { ...nothing, problem: problem && { ...problem, old } };
}

/** Of jobs that share one place for their result, the one that was started last. */
export function lastOf<const Jobs extends readonly [{ startedAt: number }, ...{ startedAt: number }[]]>(
  ...jobs: Jobs
): Jobs[number] {
  return jobs.reduce((last, job) => (job.startedAt > last.startedAt ? job : last));
}
