import { create } from "zustand";
import type { LogRow } from "../../worker/api.ts";
import { type Filter, LogView } from "./log-view.ts";
import { rowById, type Snapshot, TrafficLog } from "./traffic-log.ts";

/** The share of an animation frame that filtering may take. */
const FILTER_BUDGET_MS = 6;
const FILTER_SLICE = 2000;

interface TrafficState {
  filter: Filter;
  view: LogView;
  /** The view changes in place, and this counts its changes. */
  revision: number;
  filtering: boolean;
  /** While paused: the rows as they were. The log goes on filling behind them. */
  frozen?: Snapshot;
  total: number;
  dropped: number;
  selected?: LogRow;
  showHex: boolean;
  showSecrets: boolean;
}

const EVERYTHING: Filter = { kind: "all", search: "" };
let log = new TrafficLog();
let frameRequested = false;

export const useTraffic = create<TrafficState>(() => ({
  filter: EVERYTHING,
  view: new LogView(EVERYTHING),
  revision: 0,
  filtering: false,
  total: 0,
  dropped: 0,
  showHex: false,
  showSecrets: false,
}));

function publish(change: Partial<TrafficState> = {}): void {
  const { view, frozen, revision } = { ...useTraffic.getState(), ...change };
  const stopAt = performance.now() + FILTER_BUDGET_MS;
  let done = false;
  while (!done && performance.now() < stopAt) done = view.catchUp(frozen ?? log.rows, FILTER_SLICE);
  useTraffic.setState({
    ...change,
    revision: revision + 1,
    filtering: !done,
    total: log.rows.length,
    dropped: log.dropped,
  });
  if (!done) publishAtNextFrame();
}

function publishAtNextFrame(): void {
  if (frameRequested) return;
  frameRequested = true;
  requestAnimationFrame(() => {
    frameRequested = false;
    publish();
  });
}

/** The log takes rows at once, so it stays whole and bounded in a hidden tab, where no frames are drawn. */
export function appendTraffic(rows: readonly LogRow[], dropped: number): void {
  if (rows.length === 0) return;
  log.append(rows, dropped);
  publishAtNextFrame();
}

export function setFilter(change: Partial<Filter>): void {
  const filter = { ...useTraffic.getState().filter, ...change };
  publish({ filter, view: new LogView(filter) });
}

export function setPaused(paused: boolean): void {
  publish({ frozen: paused ? log.rows : undefined });
}

export function clearTraffic(): void {
  log = new TrafficLog();
  publish({ frozen: undefined, selected: undefined, view: new LogView(useTraffic.getState().filter) });
}

function find(id: number | undefined): LogRow | undefined {
  return rowById(log.rows, id) ?? rowById(useTraffic.getState().frozen ?? log.rows, id);
}

/** The row is looked up again, because a command may have been answered since it was unpacked. */
export function pairOf(row: LogRow): LogRow | undefined {
  return find(find(row.id)?.pair ?? row.pair);
}
