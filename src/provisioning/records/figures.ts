import { stepWithId } from "../run/steps/list.ts";
import type { AttemptRecord, Limits } from "./record.ts";

const BINS = 20;
const TREND_POINTS = 100;
/** Figures are of the newest attempts, so that their cost does not grow with the ledger. */
export const FIGURES_LIMIT = 20_000;

export interface Spread {
  count: number;
  mean: number;
  /** The sample's standard deviation. Both are null for fewer than two values, and Cpk also for values that are all equal. */
  deviation: number | null;
  cpk: number | null;
}

export interface MeasurementFigures extends Spread {
  step: string;
  name: string;
  unit?: string;
  limits: Limits;
  outside: number;
  /** It spans the values and the limits. */
  histogram: { from: number; to: number; counts: number[] };
  /** Means of equal runs of attempts, oldest first. */
  trend: number[];
  /** The one that is furthest from the mean of all comes first. */
  sockets: (Spread & { station: string; port: string })[];
}

interface Series extends Pick<MeasurementFigures, "step" | "name" | "unit" | "limits" | "outside"> {
  values: number[];
  sockets: Map<string, { station: string; port: string; values: number[] }>;
}

const meanOf = (values: readonly number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;

/** Cpk is the distance from the mean to the nearer limit, in three standard deviations. */
export function spreadOf(
  values: readonly number[],
  { min = Number.NEGATIVE_INFINITY, max = Number.POSITIVE_INFINITY }: Limits,
): Spread {
  const [count, mean] = [values.length, meanOf(values)];
  if (count < 2) return { count, mean, deviation: null, cpk: null };
  if (values.every((value) => value === values[0])) return { count, mean, deviation: 0, cpk: null };
  const deviation = Math.sqrt((meanOf(values.map((value) => (value - mean) ** 2)) * count) / (count - 1));
  return { count, mean, deviation, cpk: Math.min(max - mean, mean - min) / (3 * deviation) };
}

function histogramOf(values: readonly number[], { min, max }: Limits): MeasurementFigures["histogram"] {
  const ends = [...values, ...[min, max].filter((limit) => limit !== undefined)];
  const from = ends.reduce((a, b) => Math.min(a, b));
  const highest = ends.reduce((a, b) => Math.max(a, b));
  const to = highest > from ? highest : from + 1;
  const counts = new Array<number>(BINS).fill(0);
  for (const value of values)
    (counts[Math.min(BINS - 1, Math.floor((BINS * (value - from)) / (to - from)))] as number)++;
  return { from, to, counts };
}

function figuresOfSeries({ values, sockets, ...heading }: Series): MeasurementFigures {
  const all = spreadOf(values, heading.limits);
  const [inOrder, run] = [values.toReversed(), Math.ceil(values.length / TREND_POINTS)];
  return {
    ...heading,
    ...all,
    histogram: histogramOf(values, heading.limits),
    trend: Array.from({ length: Math.ceil(values.length / run) }, (_, at) =>
      meanOf(inOrder.slice(at * run, (at + 1) * run)),
    ),
    sockets: [...sockets.values()]
      .map(({ values, ...socket }) => ({ ...socket, ...spreadOf(values, heading.limits) }))
      .sort((a, b) => Math.abs(b.mean - all.mean) - Math.abs(a.mean - all.mean)),
  };
}

/**
 * The figures of each number that has a `min` or a `max`. `records` come newest first. Failed attempts count too, or the
 * spread would look better than it is. Values of another product, or under other limits, are a series of their own.
 */
export async function figuresOf(records: AsyncIterable<AttemptRecord>): Promise<MeasurementFigures[]> {
  const all = new Map<string, Series>();
  let taken = 0;
  for await (const { steps, station, port, profile } of records) {
    for (const step of steps.filter(({ id }) => !stepWithId(id)?.hasNoFigures)) {
      for (const { name, value, unit, limits = {}, ok } of step.measurements) {
        if (typeof value !== "number" || (limits.min ?? limits.max) === undefined) continue;
        const key = JSON.stringify([
          profile.product ?? profile.name,
          step.id ?? step.name,
          name,
          unit,
          limits.min,
          limits.max,
        ]);
        const series: Series = all.get(key) ?? {
          step: step.name,
          name,
          unit,
          limits,
          outside: 0,
          values: [],
          sockets: new Map(),
        };
        const place = JSON.stringify([station, port]);
        const socket = series.sockets.get(place) ?? { station, port, values: [] };
        for (const { values } of [series, socket]) values.push(value);
        series.outside += Number(!ok);
        series.sockets.set(place, socket);
        all.set(key, series);
      }
    }
    if (++taken === FIGURES_LIMIT) break;
  }
  return [...all.values()].map(figuresOfSeries);
}
