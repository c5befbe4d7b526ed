import { WEAK_DBM } from "../health/wifi-checks.ts";
import {
  lengthText,
  OUTAGE_LAYERS,
  type Outage,
  type OutageHistory,
  type OutageLayer,
  type Pattern,
} from "./outage.ts";

const MINUTE = 60_000;
const DAY = 24 * 60 * MINUTE;
/** A pattern is named only if random outages would show it more rarely than this. */
const BY_CHANCE = 0.0003;
const LEAST = 3;
/** Two lengths of time count as the same within this share. Of random ones, fewer than this share are that close. */
const SLACK = 0.02;

type Found = Pick<Pattern, "kind" | "count" | "text"> | undefined;

/** The chance of `hits` or more in so many `tries`, each with the chance `each`. */
function chanceOf(hits: number, tries: number, each: number): number {
  if (hits <= tries * each) return 1;
  let logTerm = hits * Math.log(each) + (tries - hits) * Math.log1p(-each);
  for (let index = 0; index < hits; index++) logTerm += Math.log((tries - index) / (index + 1));
  let sum = 0;
  for (let count = hits, term = Math.exp(logTerm); count <= tries && term > 0; count++) {
    sum += term;
    term *= ((tries - count) / (count + 1)) * (each / (1 - each));
  }
  return sum;
}

/** Any of the values could have been the one that the others gather around. */
function isCluster(count: number, among: number, each: number): boolean {
  return count >= LEAST && among * chanceOf(count - 1, among - 1, each) < BY_CHANCE;
}

/** The value that most others are close to, if that is no chance. */
function usualLength(lengths: number[]): { ms: number; count: number } | undefined {
  const ms = lengths.toSorted((a, b) => a - b)[lengths.length >> 1] ?? 0;
  const count = lengths.filter((length) => Math.abs(length - ms) <= ms * SLACK).length;
  return ms >= MINUTE && count * 2 > lengths.length && isCluster(count, lengths.length, SLACK)
    ? { ms, count }
    : undefined;
}

/** The stretch of the day with outages on the most days. A burst in one night counts once. */
function busiest(outages: readonly Outage[], widthMs: number): { start: number; days: number } {
  const once = outages
    .map(({ start }) => ({ start, time: (start - new Date(start).getTimezoneOffset() * MINUTE) % DAY }))
    .sort((a, b) => a.time - b.time);
  const twice = [...once, ...once.map(({ start, time }) => ({ start, time: time + DAY }))];
  const inside = new Map<number, number>();
  const dayOf = ({ start, time }: (typeof twice)[number]): number => Math.round((start - time) / DAY);
  let best = { start: 0, days: 0 };
  let end = 0;
  for (const first of once) {
    for (let next = twice[end]; next && next.time <= first.time + widthMs; next = twice[++end])
      inside.set(dayOf(next), (inside.get(dayOf(next)) ?? 0) + 1);
    if (inside.size > best.days) best = { start: first.start, days: inside.size };
    const left = (inside.get(dayOf(first)) ?? 0) - 1;
    if (left > 0) inside.set(dayOf(first), left);
    else inside.delete(dayOf(first));
  }
  return best;
}

function sameHour(outages: readonly Outage[], { from, to, gaps }: OutageHistory): Found {
  const heardMs = gaps.reduce((ms, gap) => ms - gap.lengthMs, to - from);
  for (const widthMs of [10 * MINUTE, 60 * MINUTE]) {
    const { start, days } = busiest(outages, widthMs);
    // A recorder that ran only at night can see outages only at night.
    const share = (widthMs * Math.ceil((to - from) / DAY)) / heardMs;
    if (!isCluster(days, outages.length, share)) continue;
    const [first, last] = [start, start + widthMs].map((time) => new Date(time).toTimeString().slice(0, 5));
    return { kind: "same-hour", count: days, text: `On ${days} days, one began between ${first} and ${last}.` };
  }
  return undefined;
}

function period(outages: readonly Outage[]): Found {
  const usual = usualLength(outages.slice(1).map(({ start }, index) => start - (outages[index] as Outage).start));
  return usual && { kind: "period", count: usual.count + 1, text: `They come every ${lengthText(usual.ms)}.` };
}

function lease(outages: readonly Outage[]): Found {
  const usual = usualLength(outages.flatMap(({ joinedForMs }) => joinedForMs ?? []));
  if (!usual) return undefined;
  const text = `They come ${lengthText(usual.ms)} after the module got its address, as at the end of a lease.`;
  return { kind: "lease", count: usual.count, text };
}

function accessPoint(outages: readonly Outage[], { msByAccessPoint }: OutageHistory): Found {
  const times = Object.entries(msByAccessPoint);
  const total = times.reduce((sum, [, ms]) => sum + ms, 0);
  const placed = outages.filter(({ bssid }) => bssid !== undefined);
  const counts = new Map<string | undefined, number>();
  for (const { bssid } of placed) counts.set(bssid, (counts.get(bssid) ?? 0) + 1);
  for (const [bssid, ms] of times) {
    const count = counts.get(bssid) ?? 0;
    if (count < LEAST || times.length * chanceOf(count, placed.length, ms / total) >= BY_CHANCE) continue;
    const text = `${count} of ${placed.length} were at ${bssid}, which had ${Math.round((100 * ms) / total)} % of the time.`;
    return { kind: "access-point", count, text };
  }
  return undefined;
}

function weakSignal(outages: readonly Outage[]): Found {
  const count = outages.filter(({ rssi }) => rssi !== undefined && rssi <= WEAK_DBM).length;
  if (count < LEAST || count * 2 <= outages.length) return undefined;
  return { kind: "weak-signal", count, text: `Before ${count} of them, the signal was ${WEAK_DBM} dBm or weaker.` };
}

/** What the outages of each layer have in common. Times of day are this computer's. */
export function patternsIn(history: OutageHistory): Pattern[] {
  return (Object.keys(OUTAGE_LAYERS) as OutageLayer[]).flatMap((layer) => {
    const outages = history.outages.filter((outage) => outage.layer === layer);
    // One rhythm fits several of these, so only the likeliest is named.
    const rhythm = layer === "address" ? [lease, sameHour, period] : [sameHour, period, lease];
    const inTime = rhythm.map((find) => find(outages, history)).find(Boolean);
    return [inTime, accessPoint(outages, history), weakSignal(outages)].flatMap((found) =>
      found ? { ...found, layer } : [],
    );
  });
}
