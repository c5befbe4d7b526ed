import { withNewest } from "../newest.ts";
import type { News } from "../news.ts";
import type { Network, ScanState } from "../wifi/scan-state.ts";

export const ROUNDS_KEPT = 500;

export interface ScanRound {
  at: number | undefined;
  networks: readonly Network[];
}

export interface SurveyState {
  /** The last scans that ran to their end, oldest first. They describe the place, so a restart does not clear them. */
  rounds: readonly ScanRound[];
  /** The running scan covers only some channels, or has been stopped. */
  partial?: boolean;
}

export function reduceSurvey(state: SurveyState, news: News, at: number | undefined, scan: ScanState): SurveyState {
  switch (news.name) {
    case "sme_start_scan":
    case "sme_start_ssid_scan": {
      const partial = news.name === "sme_start_scan" && Boolean(news.params?.chList.length);
      return partial === Boolean(state.partial) ? state : { ...state, partial };
    }
    case "sme_stop_scan":
      return { ...state, partial: true };
    case "sme_scanned":
      if (state.partial || news.fields.status !== 0 || !scan.scanning) return state;
      return { rounds: withNewest(state.rounds, { at, networks: scan.networks }, ROUNDS_KEPT) };
    default:
      return state;
  }
}
