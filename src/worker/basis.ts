import type { Subject } from "../device/jobs/subjects.ts";

/** What can make a result old: a part of the module's state, or the way in which the console sees the module. */
export type Cause = Subject | "linkLost" | "linkBack" | "silence" | "position";

/** Changes are numbered from 1. This has the number of each cause's latest. */
export type LastChanges = Partial<Record<Cause, number>>;

/** What a result rests on, at the moment when its job ended. */
export interface Basis {
  /** The number of the last change that the result takes into account. */
  seen: number;
  /** In the order in which they explain best. */
  causes: Cause[];
  /** Milliseconds since 1970. */
  at: number;
}
