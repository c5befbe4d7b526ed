import { ENDPOINT_TYPE } from "../../protocol/enums.ts";
import type { EventFields } from "../../protocol/messages.ts";
import { isRestart, type News } from "../news.ts";

/** Two events describe a socket, and either can come first. */
export type Endpoint = { endpoint: number; closedWith?: number } & Partial<
  EventFields<"endpoint_status"> & EventFields<"tcpip_endpoint_status">
>;

export interface EndpointsState {
  /** The endpoints in use, by index. */
  table?: readonly Endpoint[];
}

function without(state: EndpointsState, index: number): Endpoint[] {
  return state.table?.filter(({ endpoint }) => endpoint !== index) ?? [];
}

function updated(state: EndpointsState, change: Endpoint): EndpointsState {
  const merged = { ...state.table?.find(({ endpoint }) => endpoint === change.endpoint), ...change };
  return { table: [...without(state, change.endpoint), merged].sort((a, b) => a.endpoint - b.endpoint) };
}

export function reduceEndpoints(state: EndpointsState, news: News): EndpointsState {
  if (isRestart(news)) return {};
  switch (news.name) {
    case "endpoint_status":
      if (news.fields.type === ENDPOINT_TYPE.free) return { table: without(state, news.fields.endpoint) };
      return updated(state, news.fields);
    case "tcpip_endpoint_status":
      return updated(state, news.fields);
    case "endpoint_closing":
      return updated(state, { endpoint: news.fields.endpoint, closedWith: news.fields.reason });
    default:
      return state;
  }
}
