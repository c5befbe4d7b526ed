import { describeLimits } from "./record.ts";
import type { JudgedRecord } from "./search.ts";

type Cell = string | number | null | undefined;

const FACTS: Record<string, (record: JudgedRecord) => Cell> = {
  started: (record) => record.startedAt,
  outcome: (record) => record.outcome,
  serial: (record) => record.unit.serial,
  mac: (record) => record.unit.mac,
  found_mac: (record) => record.unit.foundMac,
  simulated: (record) => String(record.unit.simulated),
  station: (record) => record.station,
  operator: (record) => record.operator,
  port: (record) => record.port,
  profile: (record) => record.profile.name,
  profile_hash: (record) => record.profile.hash,
  firmware_before: (record) => record.firmware.before,
  firmware_after: (record) => record.firmware.after,
  duration_ms: (record) => record.durationMs,
  failed_step: (record) => record.failure?.step,
  failure: (record) => record.failure?.message,
  id: (record) => record.id,
  warnings: (record) => record.warnings?.join(" "),
  firmware_evidence: (record) => record.firmware.evidence,
  product: (record) => record.approval?.product ?? record.profile.product,
  product_version: (record) => record.approval?.version,
  hold: (record) => record.hold,
};

function cellsOf(record: JudgedRecord): Map<string, Cell> {
  const cells = new Map(Object.entries(FACTS).map(([name, read]) => [name, read(record)]));
  for (const [column, value] of Object.entries(record.unit.values)) cells.set(`roster: ${column}`, value);
  for (const step of record.steps) {
    cells.set(`${step.name}: ms`, step.durationMs);
    for (const { name, value, unit, limits } of step.measurements) {
      const heading = `${step.name}: ${name}${unit ? ` (${unit})` : ""}`;
      cells.set(heading, typeof value === "boolean" ? String(value) : value);
      if (limits) cells.set(`${heading} limit`, describeLimits(limits));
    }
  }
  return cells;
}

/** A row for each attempt, and a column for each fact and measurement. */
export async function tableOf(records: AsyncIterable<JudgedRecord>): Promise<[head: string[], rows: Cell[][]]> {
  const places = new Map(Object.keys(FACTS).map((name, place) => [name, place]));
  const rows: Cell[][] = [];
  for await (const record of records) {
    const row: Cell[] = [];
    for (const [name, cell] of cellsOf(record)) {
      if (!places.has(name)) places.set(name, places.size);
      row[places.get(name) as number] = cell;
    }
    rows.push(row);
  }
  return [[...places.keys()], rows.map((row) => Array.from({ length: places.size }, (_, place) => row[place]))];
}
