import type * as z from "zod";
import type { Note } from "../fields.ts";
import type { Slot } from "../slots.ts";
import type { GENERAL } from "./general.ts";

export type ValuesOf<Fields> = { [Name in keyof Fields]?: z.output<Fields[Name]> };

/** These and the general fields of a profile that fits its schema, with the number of each of its keys and of the tag's key. */
export interface ParsedProfile<Fields> {
  profile: ValuesOf<typeof GENERAL & Fields>;
  keys: readonly number[];
  tagKey: number;
}

/** The part of a profile that belongs to a step. Its checks may also read the `Others` of another step. */
export interface Settings<Fields extends z.ZodRawShape, Others = unknown> {
  fields: Fields;
  /** Each field that columns and secrets can fill, and whether it may, must or must not hold a secret. */
  secrets(parsed: ParsedProfile<Fields>): Slot[];
  /** What is wrong although it fits the schema. */
  errors?(parsed: ParsedProfile<Fields & Others>): Iterable<Note>;
  warnings?(parsed: ParsedProfile<Fields & Others>): Iterable<Note>;
}
