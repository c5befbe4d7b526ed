import type { ReadFile } from "../provisioning/profile/profile-files.ts";
import type { Program } from "../script/program.ts";

/** Gives what a scenario names. Each path is as it is written there. */
export interface Supplies {
  program(path: string): Promise<Program>;
  readFile: ReadFile;
  /** Gives a secret that a profile refers to, or throws an `input` failure. */
  secret(name: string): string;
}
