import { NO_BYTES } from "../../protocol/bytes.ts";
import { Failure } from "../../protocol/failure.ts";
import { toJson } from "../../protocol/text.ts";
import { describeFinding } from "../../provisioning/findings.ts";
import type { CacheFor } from "../../provisioning/roster/cache.ts";
import { cachedRoster } from "../../provisioning/roster/cached-roster.ts";
import { rosterOfRange } from "../../provisioning/roster/range.ts";
import { readRosterFile } from "../../provisioning/roster/read-roster.ts";
import { ROSTER_LIMIT, type Roster, valuesOf } from "../../provisioning/roster/roster.ts";
import { groupsOf } from "../../provisioning/roster/row-list.ts";
import { readInput } from "../input-file.ts";
import type { OutputOptions } from "../options.ts";
import { say, table, writeStdout } from "../output.ts";
import { listFindings } from "./findings.ts";
import type { RangeOptions } from "./options.ts";

/** Rows are printed, and lined up, so many at a time. */
const PAGE = 5000;

/** With `cacheFor`, a large roster is read and checked only once. */
export async function rosterFrom(
  file: string | undefined,
  options: RangeOptions,
  cacheFor?: CacheFor,
): Promise<Roster> {
  const { range, firstMac, sheet, encoding } = options;
  if (file !== undefined && (range ?? firstMac) !== undefined)
    throw new Failure("input", "Give a roster file, or --range with --first-mac, not both.");
  if (file === undefined && sheet !== undefined)
    throw new Failure("input", "--sheet is for a roster file, and none is given.");
  const choices = JSON.stringify({ file, range, firstMac, sheet, encoding });
  const once = (read: () => Promise<Roster> | Roster, bytes = NO_BYTES): Promise<Roster> | Roster =>
    cacheFor ? cachedRoster(cacheFor(choices, bytes), read) : read();
  if (range !== undefined) return once(() => rosterOfRange(range, firstMac));
  if (file === undefined)
    throw new Failure("input", "No roster is given.", "Name its file, or give --range. --help shows how.");
  const bytes = await readInput(file, ROSTER_LIMIT, "A roster");
  const roster = await once(() => readRosterFile(bytes, file, { sheet, encoding }), bytes);
  for (const warning of roster.warnings ?? []) say(`Warning: ${roster.name}: ${describeFinding(warning)}`);
  return roster;
}

export async function printRoster(file: string | undefined, options: RangeOptions & OutputOptions): Promise<void> {
  const roster = await rosterFrom(file, options).catch(listFindings);
  let hasHead = false;
  for (const rows of groupsOf(roster.rows, PAGE)) {
    const units = rows.map((row) => ({ serial: row.serial, mac: row.mac, ...valuesOf(roster, row) }));
    const head = ["serial", "mac", ...roster.columns];
    const lines = options.json
      ? units.map((unit) => toJson(unit))
      : table([
          head,
          ...units.map((unit: Record<string, string | null>) => head.map((name) => unit[name] ?? "-")),
        ]).slice(hasHead ? 1 : 0);
    hasHead = true;
    if (!(await writeStdout(`${lines.join("\n")}\n`))) return;
  }
}
