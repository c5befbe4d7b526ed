import { Failure } from "../protocol/failure.ts";

/** A unique constraint, a deadlock, or a schema that was made twice at once: another transaction came first. */
const RACE_CODES = ["23505", "40001", "40P01", "42P06", "42P07", "42710"];
const TRIES = 10;

export interface Sql {
  rows<Row>(text: string, parameters?: readonly unknown[]): Promise<Row[]>;
}

export interface Transaction extends Sql {
  /** Several statements, without parameters. */
  script(text: string): Promise<void>;
}

/** PGlite or a PostgreSQL server. */
export interface Database extends Sql {
  /** Aborts, with the cause, if the database has ended for good. A server can always come back, and has none. */
  readonly crashed?: AbortSignal;
  /** At the level READ COMMITTED. It is rolled back if the work throws. */
  transaction<Result>(work: (sql: Transaction) => Promise<Result>): Promise<Result>;
  close(): Promise<void>;
}

export async function one<Row>(sql: Sql, text: string, parameters?: readonly unknown[]): Promise<Row | undefined> {
  return (await sql.rows<Row>(text, parameters))[0];
}

/** The locks' numbers are arbitrary, and the same in every process. */
const TURNS = { catalogue: 0x77676d01, counting: 0x77676d02 };

/** Waits until no other transaction has this turn, and keeps it to the end of this one. */
export async function takeTurn(sql: Sql, turn: keyof typeof TURNS): Promise<void> {
  await sql.rows("select pg_advisory_xact_lock($1::bigint)", [TURNS[turn]]);
}

/** Leaves out the fields that are null, for an answer in which they are optional. */
export function withoutNulls<Row extends object>(row: Row): Row {
  return Object.fromEntries(Object.entries(row).filter(([, value]) => value !== null)) as Row;
}

/** Ends a transaction with this result, and stores nothing of it. */
export class RollBack<Result> extends Error {
  readonly result: Result;

  constructor(result: Result) {
    super("rolled back");
    this.result = result;
  }
}

/** A transaction that starts over when it has lost a race, and then sees what the winner wrote. */
export async function atomically<Result>(
  database: Database,
  work: (sql: Transaction) => Promise<Result>,
): Promise<Result> {
  for (let tries = 1; ; tries++) {
    try {
      return await database.transaction(work);
    } catch (error) {
      if (error instanceof RollBack) return error.result;
      const isRace = !(error instanceof Failure) && RACE_CODES.includes((error as { code: string }).code);
      if (!isRace || tries === TRIES) throw error;
    }
  }
}

/** A value is out of its column's range. Unlike an outage, that will not pass. */
export function isBadValue(error: unknown): boolean {
  return !(error instanceof Failure) && /^22...$/.test((error as { code?: string }).code ?? "");
}

/** PostgreSQL's text can hold neither a NUL nor half a surrogate pair. JSON can, and keeps the true value. */
export function storable(text: string): string {
  return text.replace(/\0|\p{Cs}/gu, "\ufffd");
}
