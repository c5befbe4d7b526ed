import type { Ending } from "../../protocol/traffic.ts";
import type { Recording } from "../recorder.ts";
import { lengthText, OUTAGE_LAYERS, type OutageHistory, type Pattern } from "./outage.ts";
import { patternsIn } from "./patterns.ts";
import { OutageTracker } from "./tracker.ts";

export interface OutageReport extends OutageHistory {
  /** Of the time in which the unit wanted a network, from 0 to 1. It is null if there was no such time. */
  connectedShare: number | null;
  /** Over the outages from which it recovered. */
  recovery: { medianMs: number; longestMs: number } | null;
  patterns: Pattern[];
  /** All of that in sentences. */
  summary: string[];
}

function summarize({
  outages,
  from,
  to,
  gaps,
  connectedShare,
  recovery,
  patterns,
}: Omit<OutageReport, "summary">): string[] {
  const count = outages.length === 1 ? "1 outage" : `${outages.length || "no"} outages`;
  if (from === to) return [`The capture shows ${count}. It has no times, so their lengths are not known.`];
  const unheard = gaps.reduce((sum, { lengthMs }) => sum + lengthMs, 0);
  return [
    `The capture shows ${count} in ${lengthText(to - from)}.`,
    // Rounded down, so that a unit with an outage never has 100 %.
    connectedShare === null
      ? "The unit was not seen on a network."
      : `The unit was connected for ${Math.floor(connectedShare * 10_000) / 100} % of the time.`,
    recovery &&
      `It usually recovered in ${lengthText(recovery.medianMs)}, and took ${lengthText(recovery.longestMs)} at most.`,
    gaps.length > 0 && `Nobody listened for ${lengthText(unheard)}. That time is not counted.`,
    ...patterns.map(({ layer, text }) => `${OUTAGE_LAYERS[layer]} outages: ${text}`),
    patterns.length === 0 && outages.length > 1 && "They show no pattern.",
  ].filter((line) => typeof line === "string");
}

export function reportOn(history: OutageHistory): OutageReport {
  const { outages, connectedMs, downMs } = history;
  const lengths = outages.flatMap(({ recovered, lengthMs }) => (recovered ? lengthMs : [])).sort((a, b) => a - b);
  const figures = {
    ...history,
    connectedShare: connectedMs + downMs > 0 ? connectedMs / (connectedMs + downMs) : null,
    recovery:
      lengths.length > 0
        ? { medianMs: lengths[lengths.length >> 1] as number, longestMs: lengths.at(-1) as number }
        : null,
    patterns: patternsIn(history),
  };
  return { ...figures, summary: summarize(figures) };
}

/** Follows traffic that has an end, and then reports on it. */
export class OutageFinder extends OutageTracker {
  conclude(ending?: Ending): OutageReport {
    if (ending) this.end(ending);
    return reportOn(this.history);
  }
}

export function findOutages(traffic: Recording): OutageReport {
  const finder = new OutageFinder();
  for (const piece of traffic) finder.see(piece);
  return finder.conclude(traffic.ending);
}
