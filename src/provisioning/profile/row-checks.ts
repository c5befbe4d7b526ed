import { sha256 } from "@noble/hashes/sha2.js";
import { toHex } from "../../protocol/bytes.ts";
import { utf8 } from "../../protocol/text.ts";
import { getJson, setJson } from "../roster/cache.ts";
import type { RosterRow } from "../roster/roster.ts";
import type { RowList } from "../roster/row-list.ts";
import type { ReadFile } from "./profile-files.ts";
import type { ReadProfile } from "./read-profile.ts";
import { referencesIn } from "./template.ts";

/** The topic of a roster's cache that lists the checks which all of its rows have passed. */
export const PASSED_CHECKS = "passed checks";
const KEPT_CHECKS = 8;

/**
 * Whether a row's check needs more than the row, the profile and the files that all rows have in common. A row's own files
 * can change or expire. Nothing about a secret may be kept but the room that it takes.
 */
function needsMoreThanTheRow({ slots }: ReadProfile): boolean {
  return slots.some(({ template, choosesFile }) => {
    const sources = new Set(referencesIn(template).map(({ from }) => from));
    return sources.has("column") && (choosesFile || sources.has("secret"));
  });
}

/** Spares a roster's rows a check that they have passed at an earlier start. */
export class RowChecks {
  readonly #read: ReadProfile;
  readonly #rows: RowList<RosterRow>;
  readonly #files: Uint8Array[] = [];

  constructor(read: ReadProfile, rows: RowList<RosterRow>) {
    this.#read = read;
    this.#rows = rows;
  }

  /** Every file of the profile must be read through this, since a check counts only with the very same files. */
  noting(readFile: ReadFile): ReadFile {
    return async (...request) => {
      const bytes = await readFile(...request);
      if (this.#rows.cache && !needsMoreThanTheRow(this.#read)) this.#files.push(bytes);
      return bytes;
    };
  }

  /**
   * Gives the rows to `check`, which says whether all that it has seen are sound. The first is always checked, which reads
   * the files and tries the secrets and the dates anew. `roomOf` gives the bytes that a row's keys take.
   */
  async run(
    check: (rows: Iterable<RosterRow>) => Promise<boolean>,
    roomOf: (row: RosterRow) => number,
  ): Promise<boolean> {
    const { cache } = this.#rows;
    if (!cache || needsMoreThanTheRow(this.#read)) return check(this.#rows);
    const rest = this.#rows[Symbol.iterator]();
    const first: RosterRow = rest.next().value;
    const others = { [Symbol.iterator]: () => rest };
    if (!(await check([first]))) return check(others);
    const basis = [this.#read.hash, roomOf(first), this.#files.map((bytes) => toHex(sha256(bytes)))];
    const id = toHex(sha256(utf8(JSON.stringify(basis))));
    const passed = (await getJson<string[]>(cache, PASSED_CHECKS)) ?? [];
    if (passed.includes(id)) return true;
    if (!(await check(others))) return false;
    await setJson(cache, PASSED_CHECKS, [...passed, id].slice(-KEPT_CHECKS));
    return true;
  }
}
