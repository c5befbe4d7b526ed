import { lengthText, OUTAGE_LAYERS, type Outage } from "../outages/outage.ts";
import { patternsIn } from "../outages/patterns.ts";
import { OutageTracker } from "../outages/tracker.ts";
import type { Check } from "./check.ts";
import type { Evidence } from "./finding.ts";

const REPEATED = 3;
const QUOTED = 3;

function quote({ seq, start, layer, reason, lengthMs }: Outage): Evidence {
  const length = start ? `, for ${lengthText(lengthMs)}` : "";
  return { seq, at: start || undefined, text: `${OUTAGE_LAYERS[layer]}: ${reason}${length}` };
}

/** Names outages that are over, which the state at the end does not show. Restarts have findings of their own. */
export function outageCheck(): Check {
  const tracker = new OutageTracker();
  return {
    lasts: "moment",
    see: (traffic) => tracker.see(traffic),
    conclude() {
      const { history } = tracker;
      const over = history.outages.filter(({ recovered, layer }) => recovered && layer !== "restart");
      const ofNetwork = over.filter(({ layer }) => layer === "wifi" || layer === "address");
      // A single look-up or connection that failed may have been a typing mistake.
      const named = over.length - ofNetwork.length >= REPEATED ? over : ofNetwork;
      if (named.length === 0) return undefined;
      const lost = ofNetwork.length === named.length ? "its network" : "its network or its server";
      return {
        id: "network-lost",
        layer: ofNetwork.length > 0 ? "wifi" : "sockets",
        severity: named.length >= REPEATED ? "problem" : "warning",
        title: `The module lost ${lost} ${named.length === 1 ? "once" : `${named.length} times`}, and recovered.`,
        evidence: [...named.slice(-QUOTED).map(quote), ...patternsIn(history).map(({ text }) => ({ text }))],
        advice:
          "Look at the list of outages, and compare their times with the logs of the access point and the server.",
      };
    },
  };
}
