import { PGlite, type PGliteOptions, type Transaction as PGliteTransaction } from "@electric-sql/pglite";
import pLimit from "p-limit";
import { HOUR_MS, MIB } from "../protocol/units.ts";
import { type Database, one, type Sql, type Transaction } from "./database.ts";
import { DurableFolder } from "./durable-folder.ts";
import { type PreparedRows, preparedRows } from "./prepared-rows.ts";

const VACUUM_MS = HOUR_MS;
const CHECKPOINT_BYTES = 16 * MIB;
/** A checkpoint keeps this much of the log for later use, and deletes the rest. */
const KEPT_LOG = ["-c", "min_wal_size=32MB", "-c", "max_wal_size=32MB"];
/** PGlite starts with -F, which waits for no disk. Its runtime passes over `fdatasync`, which is PostgreSQL's default. */
const WAIT_FOR_DISK = ["-c", "fsync=on", "-c", "wal_sync_method=fsync"];
/** A plan that was made for an empty table would stay until the next vacuum. */
const PLAN_EACH_TIME = ["-c", "plan_cache_mode=force_custom_plan"];
/** The line with which PostgreSQL ends itself, or with which its WebAssembly runtime does. */
const LAST_WORDS = /^\S+ \S+ \S+ \[\d+\] (?:PANIC|FATAL): +(.+)|^(Aborted\(.*)/;

/** After a failed write to its log PostgreSQL ends itself. PGlite would go on calling it, and that call never returns. */
class GuardedPGlite extends PGlite {
  readonly #crashed: AbortSignal;

  constructor(options: PGliteOptions, crash: AbortController) {
    super({
      ...options,
      fs: options.dataDir === undefined ? undefined : new DurableFolder(options.dataDir),
      startParams: [
        ...PGlite.defaultStartParams.filter((each) => each !== "-F"),
        ...WAIT_FOR_DISK,
        ...KEPT_LOG,
        ...PLAN_EACH_TIME,
      ],
      onStderr(text) {
        const [, words, abort] = LAST_WORDS.exec(text) ?? [];
        if (words ?? abort) crash.abort(new Error(words ?? abort));
        return false;
      },
    });
    this.#crashed = crash.signal;
  }

  override execProtocolRawSync(message: Uint8Array): Uint8Array {
    this.#crashed.throwIfAborted();
    const answer = super.execProtocolRawSync(message);
    this.#crashed.throwIfAborted();
    return answer;
  }
}

function transactionOf(sql: PGliteTransaction, prepared: PreparedRows): Transaction {
  return {
    async rows(text, parameters) {
      // A query that comes late must not become a part of the next transaction.
      if (sql.closed) throw new Error("The transaction has ended.");
      return prepared.rows(text, parameters);
    },
    async script(text) {
      const results = await sql.exec(text);
      if (results.some(({ command }) => command === "ALTER" || command === "DROP")) await prepared.forget();
    },
  };
}

/** Gives the function that makes a checkpoint if one is due. Without any, the log would grow until the next start. */
async function checkpointer(sql: Sql): Promise<() => Promise<void>> {
  const select = "select (pg_current_wal_insert_lsn() - '0/0')::float8 as written";
  const written = async (): Promise<number> => ((await one(sql, select)) as { written: number }).written;
  let last = await written();
  return async () => {
    const now = await written();
    if (now - last < CHECKPOINT_BYTES) return;
    last = now;
    await sql.rows("checkpoint");
  };
}

/**
 * PGlite has one connection, and runs one transaction after the other. It has no background processes, so vacuuming and
 * checkpoints are done here. `failed` hears when one of those fails.
 */
export async function openEmbedded(options: PGliteOptions, failed?: (error: unknown) => void): Promise<Database> {
  const crash = new AbortController();
  const pglite = new GuardedPGlite(options, crash);
  await pglite.waitReady.catch((error) => Promise.reject(crash.signal.reason ?? error));
  const inTurn = pLimit(1);
  const prepared = preparedRows(pglite);
  const rows: Sql["rows"] = (text, parameters) => inTurn(() => prepared.rows(text, parameters));
  const checkpointIfDue = await checkpointer({ rows });
  const tell = (error: unknown): void => failed?.(error);
  const vacuuming = setInterval(() => rows("vacuum analyze").then(checkpointIfDue).catch(tell), VACUUM_MS).unref();
  return {
    rows,
    crashed: crash.signal,
    transaction: (work) =>
      inTurn(() => pglite.transaction((sql) => work(transactionOf(sql, prepared)))).finally(() =>
        checkpointIfDue().catch(tell),
      ),
    async close() {
      clearInterval(vacuuming);
      // Closing would write from a memory that can no longer be trusted. The next start recovers from the log.
      if (!crash.signal.aborted) await inTurn(() => pglite.close());
    },
  };
}
