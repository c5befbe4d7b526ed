import { resolve } from "node:path";
import { Failure, messageOf } from "../../protocol/failure.ts";
import type { Database } from "../../service/database.ts";
import { migrate } from "../../service/migrations.ts";
import { DEFAULT_DATA } from "../commands/ledger.ts";
import { say } from "../output.ts";

export interface DatabaseOptions {
  data?: string;
  database?: string;
}

/** A failed connection to a name with several addresses has no message of its own. */
export function causeOf(error: unknown): string {
  return messageOf(error instanceof AggregateError ? error.errors[0] : error).replace(/\.$/, "");
}

/** The text is never shown, since it may hold a password. */
function notAnAddress(): Failure {
  const advice = "Write it like postgres://user@host/name. A password with signs such as # or / goes in PGPASSWORD.";
  return new Failure("input", "That is not a database's address.", advice);
}

async function connect({ data = DEFAULT_DATA, database }: DatabaseOptions): Promise<Database> {
  if (database === undefined) {
    if (!data.trim()) throw new Failure("input", "--data names no folder.");
    const opened = await (await import("../../service/data-folder.ts")).openDataFolder(resolve(data));
    say(`The data is in ${resolve(data)}.`);
    return opened;
  }
  if (!/^postgres(ql)?:\/\//i.test(database.trim())) throw notAnAddress();
  return (await import("../../service/postgres.ts")).openPostgres(database.trim());
}

/** Opens the database, and brings its schema up to date. */
export async function openDatabase(options: DatabaseOptions): Promise<Database> {
  const database = await connect(options);
  try {
    await migrate(database);
    return database;
  } catch (error) {
    await database.close();
    if (error instanceof Failure) throw error;
    if ((error as NodeJS.ErrnoException).code === "ERR_INVALID_URL") throw notAnAddress();
    const advice = "Check its address and password, and that its user may create a schema.";
    throw new Failure("failed", `Could not use the database: ${causeOf(error)}.`, advice);
  }
}
