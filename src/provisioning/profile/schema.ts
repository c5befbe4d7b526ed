import * as z from "zod";
import { GENERAL } from "./settings/general.ts";
import { STEP_SETTINGS } from "./settings/list.ts";
import type { ValuesOf } from "./settings/settings.ts";

const STEP_FIELDS: z.ZodRawShape = Object.assign({}, ...STEP_SETTINGS.map(({ fields }) => fields));

export const VERSION_2 = z
  .strictObject({ $schema: z.string().max(1024).optional(), version: z.literal(2), ...GENERAL, ...STEP_FIELDS })
  .meta({ title: "WGM Console station profile, version 2" });

/** The fields of each step, and then those of all steps in one type. */
type EachStepsFields = (typeof STEP_SETTINGS)[number]["fields"];
type Together<Each> = (Each extends unknown ? (each: Each) => void : never) extends (all: infer All) => void
  ? All
  : never;

/** What a profile says, whichever version it was written in. One that runs with any ledger names none. */
export interface Profile extends ValuesOf<typeof GENERAL & Together<EachStepsFields>> {
  name: string;
}

/** A profile as its author wrote it, less comments and layout. */
export interface WrittenProfile extends Profile {
  $schema?: string;
  version: 1 | 2;
}
