import type { ReactNode } from "react";
import { destinationName, isRouted, kindOf } from "../../../device/endpoints/routes.ts";
import type { EndpointsState } from "../../../device/endpoints/state.ts";
import { Empty } from "../../controls/card.tsx";

const WIDTH = 330;
const BOX = { width: 128, height: 22 };
const ROW = 28;
const RIGHT = WIDTH - BOX.width;

function Box({ x, y, text, marked }: { x: number; y: number; text: string; marked: boolean }): ReactNode {
  return (
    <g transform={`translate(${x} ${y})`}>
      <rect
        x={1}
        y={-BOX.height / 2}
        width={BOX.width - 2}
        height={BOX.height}
        rx={5}
        className={marked ? "fill-accent-soft stroke-accent" : "fill-raised stroke-line"}
      />
      <text x={8} dominantBaseline="central" className={`fill-ink text-[11px] ${marked ? "font-semibold" : ""}`}>
        {text}
      </text>
    </g>
  );
}

/** Who receives on the left, and where the bytes go on the right. An inactive route is dashed. */
export function RoutePicture({ endpoints, marked }: { endpoints: EndpointsState; marked?: number }): ReactNode {
  const routes = (endpoints.table ?? [])
    .filter(isRouted)
    .map((entry) => ({ ...entry, to: entry.destination as number, name: `${entry.endpoint} ${kindOf(entry)}` }))
    .sort((a, b) => a.to - b.to);
  if (routes.length === 0) return <Empty>No endpoint passes data on.</Empty>;
  const yOf = (row: number): number => (row + 0.5) * ROW;
  const levelOf = (destination: number): number =>
    yOf((routes.findIndex(({ to }) => to === destination) + routes.findLastIndex(({ to }) => to === destination)) / 2);
  const words = routes.map(({ name, to }) => `${name} to ${destinationName(endpoints, to)}`).join("; ");
  return (
    <svg
      role="img"
      aria-label={words}
      viewBox={`0 0 ${WIDTH} ${routes.length * ROW}`}
      className="mx-auto w-full max-w-sm"
    >
      {routes.map(({ endpoint, name, to, active }, row) => (
        <g key={endpoint}>
          <path
            d={`M${BOX.width} ${yOf(row)}C${WIDTH / 2} ${yOf(row)} ${WIDTH / 2} ${levelOf(to)} ${RIGHT - 6} ${levelOf(to)}`}
            strokeDasharray={active ? undefined : "3 3"}
            className={`fill-none ${endpoint === marked ? "stroke-2 stroke-accent" : "stroke-edge"}`}
          />
          <Box x={0} y={yOf(row)} text={name} marked={endpoint === marked} />
        </g>
      ))}
      {[...new Set(routes.map(({ to }) => to))].map((to) => (
        <g key={to}>
          <path d={`M${RIGHT} ${levelOf(to)}l-7 -4v8z`} className="fill-edge" />
          <Box x={RIGHT} y={levelOf(to)} text={destinationName(endpoints, to)} marked={to === marked} />
        </g>
      ))}
    </svg>
  );
}
