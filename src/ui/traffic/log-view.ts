import type { LogRow } from "../../worker/api.ts";
import { type Rows, type Snapshot, TrafficLog } from "./traffic-log.ts";

export const KINDS = { all: "All", command: "Commands", event: "Events", problem: "Problems" } as const;

export interface Filter {
  kind: keyof typeof KINDS;
  /** Words that must all occur. One with a minus before it must not. */
  search: string;
}

type Test = (row: LogRow) => boolean;

const KIND_TESTS: Record<Filter["kind"], Test> = {
  all: () => true,
  command: (row) => row.kind === "command" || row.kind === "response" || row.pair !== undefined,
  event: (row) => row.kind === "event",
  problem: (row) => row.failed === true || row.kind === "junk",
};

function holdsBytes(hex: string, wanted: string): boolean {
  for (let at = hex.indexOf(wanted); at >= 0; at = hex.indexOf(wanted, at + 1)) if (at % 2 === 0) return true;
  return false;
}

function wordTest(word: string): Test {
  const pattern = new RegExp(word.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&"), "i");
  const hex = /^([0-9a-f]{2})+$/i.test(word) && word.toLowerCase();
  return (row) => pattern.test(row.name) || pattern.test(row.summary) || (hex !== false && holdsBytes(row.hex, hex));
}

/** Searches only the masked text, so a search cannot be used to guess a secret. */
function compile({ kind, search }: Filter): Test {
  const text = search.trim();
  // Spaced bytes, as copied from a hex view, are one sequence.
  const words = /^[0-9a-f]{2}( [0-9a-f]{2})+$/i.test(text)
    ? [text.replaceAll(" ", "")]
    : text.split(/\s+/).filter(Boolean);
  const tests = words.map((word): Test => {
    // A negative number is something to find.
    if (!/^-\D/.test(word)) return wordTest(word);
    const holds = wordTest(word.slice(1));
    return (row) => !holds(row);
  });
  tests.unshift(KIND_TESTS[kind]);
  return (row) => tests.every((test) => test(row));
}

/** Some of a log's rows, each known by how many the log had taken before it. */
class Selection implements Rows {
  source = new TrafficLog().rows;
  readonly positions: number[] = [];

  get length(): number {
    return this.positions.length;
  }

  at(index: number): LogRow {
    return this.source.at((this.positions[index] as number) - this.source.evicted);
  }

  idAt(index: number): number {
    return this.source.idAt((this.positions[index] as number) - this.source.evicted);
  }

  map<Result>(each: (row: LogRow) => Result): Result[] {
    return this.positions.map((_, index) => each(this.at(index)));
  }
}

/** The rows that pass a filter. It is brought up to date a slice at a time, and looks at each row only once. */
export class LogView {
  readonly rows = new Selection();
  /** How many rows have left its top, so that a list can keep its place. */
  evicted = 0;
  readonly #passes: Test;
  #nextPosition = 0;

  constructor(filter: Filter) {
    this.#passes = compile(filter);
  }

  /** Looks at up to `limit` new rows of `source`, and says whether it has seen them all. */
  catchUp(source: Snapshot, limit: number): boolean {
    const { positions } = this.rows;
    const firstKept = positions.findIndex((position) => position >= source.evicted);
    this.evicted += positions.splice(0, firstKept < 0 ? positions.length : firstKept).length;
    this.rows.source = source;
    const start = Math.max(0, this.#nextPosition - source.evicted);
    const end = Math.min(source.length, start + limit);
    for (let index = start; index < end; index++)
      if (this.#passes(source.at(index))) positions.push(source.evicted + index);
    this.#nextPosition = source.evicted + end;
    return end === source.length;
  }
}
