import type { Mirror } from "../../device/mirror.ts";
import { summarize } from "../../protocol/describe.ts";
import type { Message } from "../../protocol/messages.ts";
import type { Traffic } from "../../protocol/traffic.ts";
import type { Evidence, Finding } from "./finding.ts";

/** Looks at the traffic once, in order, and then says what is wrong at its end. It keeps only a few frames. */
export interface Check {
  see?(traffic: Traffic, mirror: Mirror): void;
  conclude(mirror: Mirror): Finding | undefined;
}

export function quote(traffic: Traffic): Evidence {
  return { seq: traffic.seq, text: `${traffic.message?.name ?? ""} ${summarize(traffic, false)}`.trim() };
}

interface Symptom {
  raisedBy(message: Message, traffic: Traffic, mirror: Mirror): boolean;
  /** What shows that the trouble is over. */
  clearedBy?(message: Message, mirror: Mirror): boolean;
  finding: Omit<Finding, "evidence"> | ((last: Message) => Omit<Finding, "evidence">);
}

const QUOTED = 3;

/** The commonest kind of check: a finding whose evidence is the last frames that showed it. */
export function symptom({ raisedBy, clearedBy, finding }: Symptom): Check {
  let seen: Traffic[] = [];
  return {
    see(traffic, mirror) {
      const { message } = traffic;
      if (!message) return;
      if (raisedBy(message, traffic, mirror)) seen = [...seen.slice(1 - QUOTED), traffic];
      else if (seen.length > 0 && clearedBy?.(message, mirror)) seen = [];
    },
    conclude() {
      const last = seen.at(-1);
      return (
        last && {
          ...(typeof finding === "function" ? finding(last.message as Message) : finding),
          evidence: seen.map(quote),
        }
      );
    },
  };
}
