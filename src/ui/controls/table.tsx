import type { Key, ReactNode } from "react";
import { MoreRows } from "./more-rows.tsx";

export interface Column<Row> {
  head: string;
  cell(row: Row): ReactNode;
  mono?: boolean;
  /** For both head and cells, such as `hidden @xl:table-cell`. */
  className?: string;
  /** The head is for screen readers only, as over a column of buttons. */
  unlabelled?: boolean;
}

interface TableProps<Row> {
  label: string;
  columns: readonly Column<Row>[];
  rows: readonly Row[];
  keyOf(row: Row): Key;
  isMarked?(row: Row): boolean;
}

export function Table<Row>({ label, columns, rows, keyOf, isMarked }: TableProps<Row>): ReactNode {
  return (
    <div className="@container relative overflow-x-auto">
      <MoreRows total={rows.length}>
        {(shown) => (
          <table aria-label={label} className="w-full text-left">
            <thead className="text-muted text-xs">
              <tr>
                {columns.map(({ head, className = "", unlabelled }) => (
                  <th key={head} scope="col" className={`px-1.5 pb-1 font-medium ${className}`}>
                    <span className={unlabelled ? "sr-only" : undefined}>{head}</span>
                  </th>
                ))}
              </tr>
            </thead>
            <tbody>
              {rows.slice(0, shown).map((row) => (
                <tr key={keyOf(row)} className={`border-line border-t ${isMarked?.(row) ? "bg-accent-soft" : ""}`}>
                  {columns.map(({ head, cell, mono, className = "" }) => (
                    <td
                      key={head}
                      translate={mono ? "no" : undefined}
                      className={`px-1.5 py-1 ${mono ? "font-mono text-xs" : ""} ${className}`}
                    >
                      {cell(row)}
                    </td>
                  ))}
                </tr>
              ))}
            </tbody>
          </table>
        )}
      </MoreRows>
    </div>
  );
}
