import { NO_ADDRESS } from "../../protocol/address.ts";
import type { EventFields } from "../../protocol/messages.ts";
import { isRestart, type News } from "../news.ts";

export interface Client {
  mac: string;
  /** When it joined, if that was seen. */
  since?: number;
  /** Its lease. `null` if it had none when the module was last asked. */
  address?: string | null;
}

/** The module's own network: an access point, or a Wi-Fi Direct group. */
export interface AccessPointState {
  /** As last started here. The module cannot report it. A group has no `security`. */
  network?: { ssid: Uint8Array; channel: number; security?: number };
  /** As last set here. */
  options?: { hidden?: boolean; isolated?: boolean; limit?: number; elements?: Uint8Array };
  dhcp?: EventFields<"tcpip_dhcp_configuration">;
  clients?: readonly Client[];
  /** A list of clients that is still arriving. */
  listing?: { left: number; macs: readonly string[] };
  /** Wi-Fi Direct clients that have asked to join, and when. */
  asking?: readonly { mac: string; at: number | undefined }[];
  /** The result code with which it last failed. */
  failedWith?: number;
}

/** The module takes 10 clients. This bounds the mirror if events are lost. */
const BOUND = 32;

function without<Entry extends { mac: string }>(list: readonly Entry[] | undefined, mac: string): Entry[] {
  return (list ?? []).filter((entry) => entry.mac !== mac).slice(-BOUND);
}

function listed(
  state: AccessPointState,
  { mac_address: mac, ip_address }: EventFields<"tcpip_dhcp_client">,
): AccessPointState {
  const address = ip_address === NO_ADDRESS ? null : ip_address;
  const clients = state.clients?.some((client) => client.mac === mac)
    ? state.clients.map((client) => (client.mac === mac ? { ...client, address } : client))
    : [...without(state.clients, mac), { mac, address }];
  if (!state.listing) return { ...state, clients };
  const listing = { left: state.listing.left - 1, macs: [...state.listing.macs, mac] };
  if (listing.left > 0) return { ...state, clients, listing };
  return { ...state, clients: clients.filter((client) => listing.macs.includes(client.mac)), listing: undefined };
}

function withOptions(state: AccessPointState, options: AccessPointState["options"]): AccessPointState {
  return { ...state, options: { ...state.options, ...options } };
}

export function reduceAccessPoint(state: AccessPointState, news: News, at: number | undefined): AccessPointState {
  if (isRestart(news)) return {};
  const { options, dhcp } = state;
  switch (news.name) {
    case "sme_start_ap_mode":
    case "sme_start_p2p_group":
      return { ...state, network: news.params, failedWith: undefined };
    case "sme_ap_mode_started":
    case "sme_p2p_group_started":
      return { options, dhcp, network: state.network, clients: [] };
    case "sme_ap_mode_failed":
    case "sme_p2p_group_failed":
      return { options, dhcp, failedWith: news.fields.reason };
    case "sme_ap_mode_stopped":
    case "sme_p2p_group_stopped":
    case "sme_wifi_is_off":
      return state.network || state.clients || state.asking ? { options, dhcp } : state;
    case "sme_set_ap_hidden":
      return withOptions(state, { hidden: news.params && news.params.hidden !== 0 });
    case "sme_set_ap_client_isolation":
      return withOptions(state, { isolated: news.params && news.params.isolation !== 0 });
    case "sme_set_ap_max_clients":
    case "sme_ap_client_config":
      return news.params?.max_clients === 0 ? state : withOptions(state, { limit: news.params?.max_clients });
    case "sme_set_ap_custom_ie":
      return withOptions(state, { elements: news.params?.ie });
    case "tcpip_dhcp_configuration":
      return { ...state, dhcp: news.fields };
    case "tcpip_dhcp_enable_routing":
      return dhcp ? { ...state, dhcp: news.params && { ...dhcp, routing_enabled: news.params.enable } } : state;
    case "sme_ap_client_joined": {
      const mac = news.fields.mac_address;
      return { ...state, clients: [...without(state.clients, mac), { mac, since: at }] };
    }
    case "sme_ap_client_left":
      return state.clients ? { ...state, clients: without(state.clients, news.fields.mac_address) } : state;
    case "tcpip_dhcp_clients": {
      const left = news.fields.client_cnt;
      return left > 0 ? { ...state, listing: { left, macs: [] } } : { ...state, clients: [], listing: undefined };
    }
    case "tcpip_dhcp_client":
      return listed(state, news.fields);
    case "sme_p2p_client_wants_to_join": {
      const mac = news.fields.mac_address;
      return { ...state, asking: [...without(state.asking, mac), { mac, at }] };
    }
    case "sme_p2p_accept_client":
      return news.params ? { ...state, asking: without(state.asking, news.params.mac_address) } : state;
    default:
      return state;
  }
}
