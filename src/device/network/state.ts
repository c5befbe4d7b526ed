import { isSuccess } from "../../protocol/results.ts";
import { isRestart, type News } from "../news.ts";

export const LOOK_UP_LIMIT = 20;
/** Far more than a module holds. It bounds what a damaged capture can pile up. */
const LIST_LIMIT = 64;

export interface Activity {
  status: "starting" | "running" | "stopped" | "failed";
  /** The error with which it failed or stopped. */
  reason?: number;
}

/** Of a service that was not defined here, only the index and the activity are known. */
export interface Service extends Activity {
  index: number;
  port?: number;
  protocol?: number;
  type?: Uint8Array;
  instance?: Uint8Array;
  attributes?: readonly Uint8Array[];
}

export interface LookUp {
  serial: number;
  at: number | undefined;
  by: "DNS" | "mDNS";
  name: Uint8Array;
  result: number;
  address: string;
}

/** The module can report none of this when asked, so all of it is as last seen here. */
export interface NetworkState {
  /** A restart was seen, so no service or group is left from before. */
  complete?: boolean;
  dhcpHostname?: Uint8Array;
  mdnsHostname?: Uint8Array;
  mdns?: Activity;
  services?: readonly Service[];
  groups?: readonly string[];
  /** Newest first. */
  lookUps?: readonly LookUp[];
}

function activity(status: Activity["status"], reason = 0): Activity {
  return { status, reason: isSuccess(reason) ? undefined : reason };
}

function withoutService(state: NetworkState, index: number): NetworkState {
  return { ...state, services: state.services?.filter((service) => service.index !== index) };
}

function withService(state: NetworkState, index: number, change: Partial<Service>): NetworkState {
  const old = state.services?.find((service) => service.index === index);
  const others = withoutService(state, index).services ?? [];
  const services = [...others, { index, status: "stopped" as const, ...old, ...change }];
  return { ...state, services: services.sort((a, b) => a.index - b.index) };
}

function reduceServices(state: NetworkState, news: News): NetworkState {
  switch (news.name) {
    case "tcpip_dnssd_add_service": {
      const { port, protocol, service: type } = news.params ?? {};
      return withService(withoutService(state, news.fields.index), news.fields.index, { port, protocol, type });
    }
    case "tcpip_dnssd_add_service_instance":
      return news.params ? withService(state, news.params.index, { instance: news.params.instance }) : state;
    case "tcpip_dnssd_add_service_attribute": {
      if (!news.params) return state;
      const { index, attribute } = news.params;
      const earlier = state.services?.find((service) => service.index === index)?.attributes ?? [];
      return withService(state, index, { attributes: [...earlier, attribute].slice(-LIST_LIMIT) });
    }
    case "tcpip_dnssd_remove_service":
      return news.params ? withoutService(state, news.params.index) : state;
    case "tcpip_dnssd_start_service":
      return news.params ? withService(state, news.params.index, activity("starting")) : state;
    case "tcpip_dnssd_service_started":
      return withService(state, news.fields.index, activity("running"));
    case "tcpip_dnssd_service_failed":
      return withService(state, news.fields.index, activity("failed", news.fields.reason));
    case "tcpip_dnssd_service_stopped":
      return withService(state, news.fields.index, activity("stopped", news.fields.reason));
    default:
      return state;
  }
}

export function reduceNetwork(state: NetworkState, news: News, at: number | undefined): NetworkState {
  if (isRestart(news)) return { complete: true, mdns: activity("stopped"), lookUps: state.lookUps };
  switch (news.name) {
    case "tcpip_dhcp_set_hostname":
      return { ...state, dhcpHostname: news.params?.hostname };
    case "tcpip_mdns_set_hostname":
      return { ...state, mdnsHostname: news.params?.hostname };
    case "tcpip_mdns_start":
      return { ...state, mdns: activity("starting") };
    case "tcpip_mdns_started":
      return { ...state, mdns: activity("running") };
    case "tcpip_mdns_failed":
      return { ...state, mdns: activity("failed", news.fields.reason) };
    case "tcpip_mdns_stopped":
      return { ...state, mdns: activity("stopped", news.fields.reason) };
    case "tcpip_multicast_join":
    case "tcpip_multicast_leave": {
      if (!news.params) return state;
      const { address } = news.params;
      const others = state.groups?.filter((group) => group !== address) ?? [];
      return {
        ...state,
        groups: news.name === "tcpip_multicast_join" ? [...others, address].slice(-LIST_LIMIT) : others,
      };
    }
    case "tcpip_dns_gethostbyname_result":
    case "tcpip_mdns_gethostbyname_result": {
      const earlier = state.lookUps ?? [];
      const by = news.name === "tcpip_dns_gethostbyname_result" ? "DNS" : "mDNS";
      const lookUp: LookUp = { ...news.fields, by, at, serial: (earlier[0]?.serial ?? 0) + 1 };
      return { ...state, lookUps: [lookUp, ...earlier].slice(0, LOOK_UP_LIMIT) };
    }
    default:
      return reduceServices(state, news);
  }
}
