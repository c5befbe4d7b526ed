import { isSuccess } from "../../protocol/results.ts";
import { isRestart, type News } from "../news.ts";

export interface RadioState {
  power?: "off" | "starting" | "on";
  /** When it was first reported off, if it was not seen to go off. A radio that is starting is reported so too. */
  foundOffAt?: number;
  /** Known only once an event or a restart has shown it. See `servesAccessPoint`. */
  accessPoint?: boolean;
  /** The access point is that of a Wi-Fi Direct group. */
  direct?: boolean;
  /** While `accessPoint` is unknown: whether the module agreed to list an access point's clients. */
  listsClients?: boolean;
}

const OFF: RadioState = { power: "off", accessPoint: false };
const CLIENT: RadioState = { power: "on", accessPoint: false };

/** With result 0 the event may come from a sync, which does not show that the radio is starting. */
function reportedOff(state: RadioState, result: number, at: number | undefined): RadioState {
  if (!isSuccess(result) || state.power === "on") return OFF;
  return state.power ? state : { ...OFF, foundOffAt: at };
}

function withPower({ foundOffAt: _, ...lasting }: RadioState, power: RadioState["power"]): RadioState {
  return { ...lasting, power };
}

function withClientList(state: RadioState, listsClients: boolean): RadioState {
  return state.accessPoint !== undefined || state.listsClients === listsClients ? state : { ...state, listsClients };
}

export function reduceRadio(state: RadioState, news: News, at: number | undefined): RadioState {
  if (isRestart(news)) return OFF;
  switch (news.name) {
    case "sme_wifi_on":
      // A radio that is on already might accept it too.
      return state.power === "off" ? withPower(state, "starting") : state;
    case "sme_wifi_off":
      return state.power === "starting" ? { accessPoint: state.accessPoint } : state;
    case "sme_wifi_is_on":
      return isSuccess(news.fields.result) ? withPower(state, "on") : OFF;
    case "sme_wifi_is_off":
      return reportedOff(state, news.fields.result, at);
    case "sme_ap_mode_started":
      return { power: "on", accessPoint: true };
    case "sme_p2p_group_started":
      return { power: "on", accessPoint: true, direct: true };
    case "sme_start_ap_mode":
    case "sme_start_p2p_group":
      // Until its event comes, it can no longer be ruled out.
      return state.accessPoint ? state : { power: "on" };
    case "sme_ap_mode_stopped":
    case "sme_ap_mode_failed":
    case "sme_p2p_group_stopped":
    case "sme_p2p_group_failed":
      return { power: state.power ?? "on", accessPoint: false };
    case "sme_start_scan":
    case "sme_start_ssid_scan":
    case "sme_connect_ssid":
    case "sme_connect_bssid":
    case "sme_start_wps":
      // An access point allows none of these.
      return CLIENT;
    case "sme_scanned":
    case "sme_connect_retry":
    case "sme_connect_failed":
    case "sme_disconnected":
    case "sme_wps_stopped":
      return state.power ? state : { ...state, power: "on" };
    case "sme_connected":
      return news.fields.status === 0 ? { power: "on", accessPoint: state.accessPoint } : state;
    case "tcpip_dhcp_clients":
      return withClientList(state, true);
    case "refused":
      return news.command === "tcpip_dhcp_clients" ? withClientList(state, false) : state;
    default:
      return state;
  }
}
