import { concat } from "../../protocol/bytes.ts";
import { utf8 } from "../../protocol/text.ts";
import { getJson, type RosterCache, setJson } from "./cache.ts";
import { indexed } from "./find-rows.ts";
import type { Roster, RosterRow } from "./roster.ts";
import { RowIndex } from "./row-index.ts";
import { groupsOf, type RowList } from "./row-list.ts";

/** A smaller roster is checked faster than it is worth keeping. */
export const CACHED_FROM = 5000;
/** So many rows are one piece of JSON, which is read only when one of them is needed. */
const BLOCK_SIZE = 32;
const PARTS = ["rows", "serials", "macs"];

type PackedRow = [serial: string, mac: string | null, line: number | null, ...cells: string[]];
type Parts = [rows: Uint8Array, serials: Uint8Array, macs: Uint8Array];

interface Head extends Omit<Roster, "rows"> {
  length: number;
  /** Where each block ends in the part `rows`. */
  ends: number[];
}

function pack({ rows, ...rest }: Roster): [Head, Parts] {
  const blocks = Array.from(groupsOf(rows, BLOCK_SIZE), (block) =>
    utf8(JSON.stringify(block.map(({ serial, mac, line, cells }) => [serial, mac, line, ...cells]))),
  );
  const ends: number[] = [];
  for (const { length } of blocks) ends.push((ends.at(-1) ?? 0) + length);
  const { indexes } = indexed(rows);
  return [{ ...rest, length: rows.length, ends }, [concat(blocks), indexes.serial().bytes, indexes.mac().bytes]];
}

function unpackRow(row: PackedRow): RosterRow {
  return { serial: row[0], mac: row[1], cells: row.slice(3) as string[], line: row[2] ?? undefined };
}

function unpack({ length, ends, ...rest }: Head, [bytes, ...stored]: Parts, cache: RosterCache): Roster {
  const decoder = new TextDecoder();
  const [serials, macs] = stored.map(RowIndex.fromBytes) as [RowIndex, RowIndex];
  const blockAt = (number: number): RosterRow[] =>
    JSON.parse(decoder.decode(bytes.subarray(ends[number - 1] ?? 0, ends[number]))).map(unpackRow);
  let last: { number: number; block: RosterRow[] } | undefined;
  const rows: RowList<RosterRow> = {
    length,
    cache,
    indexes: { serial: () => serials, mac: () => macs },
    at(position) {
      if (position < 0 || position >= length) return undefined;
      const number = Math.floor(position / BLOCK_SIZE);
      if (last?.number !== number) last = { number, block: blockAt(number) };
      return last.block[position % BLOCK_SIZE];
    },
    *[Symbol.iterator]() {
      for (const number of ends.keys()) yield* blockAt(number);
    },
  };
  return { ...rest, rows };
}

/** Undefined unless the cache has all of it. */
export async function rosterIn(cache: RosterCache): Promise<Roster | undefined> {
  const head = await getJson<Head>(cache, "head");
  const parts = head && (await Promise.all(PARTS.map((part) => cache.get(part))));
  return head && parts?.every(Boolean) ? unpack(head, parts as Parts, cache) : undefined;
}

/** Gives the roster as the cache has it from now on, which also takes less memory. */
export async function keepRoster(cache: RosterCache, roster: Roster): Promise<Roster> {
  if (roster.rows.length < CACHED_FROM) return roster;
  const [head, parts] = pack(roster);
  await Promise.all([setJson(cache, "head", head), ...parts.map((bytes, at) => cache.set(PARTS[at] as string, bytes))]);
  return unpack(head, parts, cache);
}

/** A large roster is read and checked only once. One that is refused is never kept. */
export async function cachedRoster(cache: RosterCache, read: () => Promise<Roster> | Roster): Promise<Roster> {
  return (await rosterIn(cache)) ?? keepRoster(cache, await read());
}
