import { type RosterRow, serialKey } from "./roster.ts";
import { RowIndex } from "./row-index.ts";
import { type Indexes, type RowList, viewOf } from "./row-list.ts";

type Unit = Pick<RosterRow, "serial" | "mac">;

export interface IndexedRows<Row> extends RowList<Row> {
  readonly indexes: Indexes;
}

/** The text as a spreadsheet writes it once it has taken it for a number. */
export function withoutZeros(text: string): string {
  return text.startsWith("0") && /^\d+$/.test(text) ? text.replace(/^0+(?=\d)/, "") : text;
}

/** A serial's key in the index. */
export function numberKey(serial: string): string {
  return withoutZeros(serialKey(serial));
}

/** Each index that the rows lack is made when it is first needed. */
export function indexed<Row extends Unit>(rows: RowList<Row>): IndexedRows<Row> {
  let serials: RowIndex | undefined;
  let macs: RowIndex | undefined;
  const indexes: Indexes = rows.indexes ?? {
    serial() {
      serials ??= RowIndex.of(rows, ({ serial }) => numberKey(serial));
      return serials;
    },
    mac() {
      macs ??= RowIndex.of(rows, ({ mac }) => mac);
      return macs;
    },
  };
  return { ...viewOf(rows, (row) => row), indexes };
}

function rowsAt<Row>(rows: RowList<Row>, positions: number[]): Row[] {
  return positions.map((position) => rows.at(position) as Row);
}

export function rowWithSerial<Row extends Unit>(rows: IndexedRows<Row>, serial: string): Row | undefined {
  const key = serialKey(serial);
  return rowsAt(rows, rows.indexes.serial().candidates(numberKey(serial))).find((row) => serialKey(row.serial) === key);
}

export function rowWithMac<Row extends Unit>(rows: IndexedRows<Row>, mac: string): Row | undefined {
  return rowsAt(rows, rows.indexes.mac().candidates(mac)).find((row) => row.mac === mac);
}

export function countMacs(rows: RowList<Unit>): number {
  return indexed(rows).indexes.mac().size;
}
