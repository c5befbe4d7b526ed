import { useQuery } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { harmless } from "../../protocol/text.ts";
import type { RecordFilter } from "../../provisioning/ledger/ledger.ts";
import type { MeasurementFigures } from "../../provisioning/records/figures.ts";
import { formatFigure } from "../../provisioning/records/format-figure.ts";
import { describeLimits } from "../../provisioning/records/record.ts";
import type { LedgerKind } from "../../worker/station/api.ts";
import { Empty } from "../controls/card.tsx";
import { ProblemNote } from "../controls/note.tsx";
import { type Column, Table } from "../controls/table.tsx";
import { askLedger, LEDGER_KEY, problemOf } from "./station-state.ts";

const COLUMNS: Column<MeasurementFigures["sockets"][number]>[] = [
  { head: "Station", cell: ({ station }) => harmless(station), mono: true },
  { head: "Socket", cell: ({ port }) => harmless(port), mono: true },
  { head: "Values", cell: ({ count }) => count, mono: true },
  { head: "Mean", cell: ({ mean }) => formatFigure(mean), mono: true },
  { head: "Cpk", cell: ({ cpk }) => formatFigure(cpk), mono: true },
];
const LINE = { vectorEffect: "non-scaling-stroke", fill: "none", strokeWidth: 2 } as const;

function Plot({
  label,
  ends,
  path,
  limits,
}: {
  label: string;
  ends: readonly string[];
  path: ReactNode;
  limits: string;
}): ReactNode {
  return (
    <div className="min-w-0">
      <svg
        role="img"
        aria-label={label}
        viewBox="-0.02 -0.05 1.04 1.1"
        preserveAspectRatio="none"
        className="h-24 w-full rounded-sm bg-raised"
      >
        {path}
        <path d={limits} {...LINE} strokeDasharray="4 3" className="stroke-bad" />
      </svg>
      <p className="flex justify-between text-muted text-xs">
        {ends.map((end) => (
          <span key={end}>{end}</span>
        ))}
      </p>
    </div>
  );
}

function Measurement({ figures }: { figures: MeasurementFigures }): ReactNode {
  const { step, name, unit = "", limits, count, outside, mean, cpk, histogram, trend, sockets } = figures;
  const { from, to, counts } = histogram;
  const shareOf = (value: number): number => (value - from) / (to - from);
  const edges = [limits.min, limits.max].filter((limit) => limit !== undefined).map(shareOf);
  const bars = counts.map(
    (each, at) => `M${at / counts.length},1v${-each / Math.max(...counts)}h${0.9 / counts.length}V1z`,
  );
  const points = trend.map((value, at) => `${at / Math.max(1, trend.length - 1)},${1 - shareOf(value)}`);
  const title = harmless(`${step}: ${name}`);
  return (
    <div className="flex flex-col gap-1.5 border-line border-t pt-2">
      <h3 className="font-medium">{title}</h3>
      <p className="text-muted">
        {`It must be ${describeLimits(limits)} ${harmless(unit)}`.trim()}. Values: {count}. Outside the limits:{" "}
        {outside}. Mean: {formatFigure(mean)}. <b className="text-ink">Cpk: {formatFigure(cpk)}.</b>
      </p>
      <div className="grid @3xl:grid-cols-3 items-start gap-3">
        <Plot
          label={`Histogram of ${title}`}
          ends={[from, to].map(formatFigure)}
          path={<path d={bars.join("")} className="fill-accent" />}
          limits={edges.map((x) => `M${x},0V1`).join("")}
        />
        <Plot
          label={`Trend of ${title}`}
          ends={["oldest", "newest"]}
          path={<path d={`M${points.join("L")}h0`} {...LINE} strokeLinecap="round" className="stroke-accent" />}
          limits={edges.map((y) => `M0,${1 - y}H1`).join("")}
        />
        <Table
          label={`${title}, by socket`}
          columns={COLUMNS}
          rows={sockets}
          keyOf={({ station, port }) => `${station} ${port}`}
        />
      </div>
    </div>
  );
}

export function Measurements({ ledger, filter }: { ledger: LedgerKind; filter: RecordFilter }): ReactNode {
  const { data, error } = useQuery({
    queryKey: [...LEDGER_KEY, ledger, "figures", filter],
    queryFn: () => askLedger("figures", ledger, filter),
  });
  if (error) return <ProblemNote problem={problemOf(error)} />;
  if (!data?.length) return <Empty>{data ? "These records have no number with limits." : "Counting…"}</Empty>;
  // biome-ignore lint/suspicious/noArrayIndexKey: the list is only ever replaced whole
  return data.map((figures, index) => <Measurement key={index} figures={figures} />);
}
