import type { EventFields } from "../../protocol/messages.ts";
import { isRestart, type News } from "../news.ts";

export type Network = EventFields<"sme_scan_result">;

export interface ScanState {
  scanning: boolean;
  /** The module's scan list, strongest first. */
  networks: readonly Network[];
}

/** The module keeps 40. This bounds the mirror if its drop events are lost. */
const LIST_BOUND = 256;
const EMPTY: ScanState = { scanning: false, networks: [] };

function without(state: ScanState, bssid: string): Network[] {
  return state.networks.filter((network) => network.bssid !== bssid);
}

export function reduceScan(state: ScanState, news: News): ScanState {
  if (isRestart(news)) return EMPTY;
  switch (news.name) {
    case "sme_start_scan":
    case "sme_start_ssid_scan":
      return { scanning: true, networks: [] };
    case "sme_scan_result": {
      const networks = without(state, news.fields.bssid);
      networks.splice(networks.findLastIndex(({ rssi }) => rssi >= news.fields.rssi) + 1, 0, news.fields);
      if (networks.length > LIST_BOUND) networks.pop();
      return { scanning: state.scanning, networks };
    }
    case "sme_scan_result_drop":
      return { ...state, networks: without(state, news.fields.bssid) };
    case "sme_scanned":
      return { ...state, scanning: false };
    case "sme_wifi_is_off":
      return EMPTY;
    default:
      return state;
  }
}
