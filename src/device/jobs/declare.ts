import type { Device } from "../device.ts";
import type { Job } from "../job.ts";
import type { Mirror } from "../mirror.ts";
import type { Form } from "./fields.ts";
import type { Interruption } from "./interruptions.ts";
import type { Subject } from "./subjects.ts";

// biome-ignore lint/suspicious/noExplicitAny: a job's progress is both given and taken, so no narrower type fits all
export type AnyProcedure = (device: Device, input: never, job: Job<any>) => Promise<unknown>;

/** What the user is asked before a job runs. */
export interface JobHazard {
  title: string;
  /** What will be lost or cut. */
  body: string;
  /** The verb on the button. */
  action: string;
  /** It destroys nothing, and the subcommand's own name says what it does. So only the page asks. */
  mild?: boolean;
}

/** A subcommand that runs just this job. All of it but the printing of its result derives from here. */
export interface OwnSubcommand<Input> {
  /** Such as `gpio get`. */
  path: string;
  input: Form<Input>;
  /** What follows the path. `--port sim` is added, and a test runs each. */
  examples: readonly string[];
  /**
   * The subcommands that must run before an example, such as `wifi join Guest`. The help shows them too, and then names a
   * serial port, because `--port sim` starts a new module each time.
   */
  after?: readonly string[];
  /** The job goes on until Ctrl-C or `--for`, and to be stopped so is a success. */
  untilStopped?: boolean;
}

export type Subcommand<Input> =
  | OwnSubcommand<Input>
  /** The path of the subcommand that does this job as one step of its own. */
  | { partOf: string }
  /** Why the command line has no use for the job. */
  | { none: string };

export interface JobDeclaration<Input = never, Previewed = Input> {
  /** What it does, as an order in one sentence. The palette and `--help` show it. */
  help: string;
  /** What else people call it. The palette finds it by these words too. */
  words?: string;
  /**
   * What must be known of the module first. `sync` is its Wi-Fi state, addresses, endpoints or SDK; `identity` only its
   * model, MAC and stores; `port` nothing, because the module need not even answer.
   */
  needs: "sync" | "identity" | "port";
  /**
   * What its result speaks of. When one of these changes, the page marks the result as old. It does so for every job when the link
   * is lost. With `input`, the result is about something that stays on the screen, and goes when the user changes that.
   */
  dependsOn: readonly (Subject | "input")[];
  /**
   * Reads what the job would change, and changes nothing. It gives the input with what it has found. The question is worded from
   * that, and the procedure then runs with it.
   */
  preview?: (device: Device, input: Input, job: Job) => Promise<Previewed>;
  /** `null` says that it never destroys data or cuts a link. */
  hazard: null | ((input: NoInfer<Previewed>, mirror: Mirror, device: Device) => JobHazard | undefined | false);
  /** It can overwrite or delete what the module has stored, so the module's MAC is confirmed first. */
  overwrites?: boolean | ((input: Input, mirror: Mirror) => boolean);
  /** Names a write that takes long and must not be cut short. The page then stays awake, and `wgm` outlives its terminal. */
  longWrite?: string;
  /** It cuts other jobs short on purpose, so the page does not report their failure as a fault of the module. */
  interrupts?: (input: Input) => Interruption | undefined;
  /** What its progress counts, if that is not bytes. The page then shows no rate. */
  progressCounts?: "addresses";
  /** It needs the radio to itself, so the page and the command line offer to pause the module's script. */
  needsRadio?: boolean;
  subcommand: Subcommand<Input>;
  /** Why `wgm-console/jobs` leaves it out. */
  unexported?: string;
}

/** A job is its procedure, and carries its declaration. */
export type DeclaredJob<Run, Declaration> = Run & { readonly about: Declaration & { panel: string } };

type Declare = <
  Run extends AnyProcedure,
  const Declaration extends Pick<JobDeclaration<Parameters<Run>[1]>, "subcommand" | "dependsOn">,
  Previewed extends Parameters<Run>[1] = Parameters<Run>[1],
>(
  run: Run,
  declaration: Declaration & JobDeclaration<Parameters<Run>[1], Previewed>,
) => DeclaredJob<
  Run,
  {
    dependsOn: Declaration["dependsOn"];
    subcommand: Declaration["subcommand"] extends { path: string } ? { path: string } : object;
  }
>;

/** Gives the function that declares the jobs of one panel, which is named by its route. */
export function jobsOf(panel: string): Declare {
  return (run, declaration) => Object.assign(run.bind(undefined), { about: { ...declaration, panel } }) as never;
}
