import { EAP_TYPE } from "../../protocol/enums.ts";
import type { EventFields, Params } from "../../protocol/messages.ts";
import { withNewest } from "../newest.ts";
import { isRestart, type News } from "../news.ts";
import type { Network } from "./scan-state.ts";

export type Filter = { index: number } & Partial<Params<"sme_add_scan_result_filter">>;
export type Match = EventFields<"sme_scan_result_filter">;

export interface WifiExtrasState {
  /** A running WPS session. What it delivers is not kept. */
  wps?: { since: number | undefined };
  /** An enterprise method has been chosen here. */
  usesEap?: boolean;
  /** As last set here. Empty means all. */
  channels?: readonly number[];
  /** Those added while the console listened. The module cannot list them. */
  filters?: readonly Filter[];
  /** What the filters caught in the last scan. */
  matches?: readonly Match[];
  /** The module's own ranking of the last scan. */
  ranking?: readonly Network[];
  /** The strength in dBm of the network last joined, oldest first. */
  signal?: readonly { at: number; value: number }[];
}

const SIGNAL_BOUND = 3600;
const LIST_BOUND = 256;

function cleared(state: WifiExtrasState, ...names: (keyof WifiExtrasState)[]): WifiExtrasState {
  if (names.every((name) => state[name] === undefined)) return state;
  return { ...state, ...Object.fromEntries(names.map((name) => [name, undefined])) };
}

export function reduceWifiExtras(state: WifiExtrasState, news: News, at: number | undefined): WifiExtrasState {
  if (isRestart(news)) return {};
  const filtersBut = (index: number | undefined): Filter[] =>
    state.filters?.filter((filter) => filter.index !== index) ?? [];
  switch (news.name) {
    case "sme_start_wps":
      return { ...state, wps: { since: at } };
    case "sme_wps_completed":
    case "sme_wps_failed":
    case "sme_wps_stopped":
      return cleared(state, "wps");
    case "sme_wifi_is_off":
      return cleared(state, "wps", "matches", "ranking");
    case "sme_set_eap_configuration":
      return { ...state, usesEap: news.params && news.params.outer_type !== EAP_TYPE.none };
    case "sme_set_scan_channels":
      return { ...state, channels: news.params && [...news.params.chList] };
    case "sme_add_scan_result_filter": {
      const { index } = news.fields;
      return { ...state, filters: [...filtersBut(index), { index, ...news.params }] };
    }
    case "sme_remove_scan_result_filter":
      return { ...state, filters: filtersBut(news.params?.index) };
    case "sme_start_scan":
    case "sme_start_ssid_scan":
      return cleared(state, "matches", "ranking");
    case "sme_scan_result_filter":
      return { ...state, matches: withNewest(state.matches, news.fields, LIST_BOUND) };
    case "sme_scan_results_sort_rssi":
      return { ...state, ranking: [] };
    case "sme_scan_sort_result":
      return { ...state, ranking: withNewest(state.ranking, news.fields, LIST_BOUND) };
    case "sme_connect_ssid":
    case "sme_connect_bssid":
      return cleared(state, "signal");
    case "sme_signal_quality":
      if (at === undefined) return state;
      return { ...state, signal: withNewest(state.signal, { at, value: news.fields.rssi }, SIGNAL_BOUND) };
    default:
      return state;
  }
}
