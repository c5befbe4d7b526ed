import { isSuccess } from "../../protocol/results.ts";
import { isRestart, type News } from "../news.ts";

export interface RadioState {
  power?: "off" | "starting" | "on";
  /** Known only once an event or a restart has shown it. See `servesAccessPoint`. */
  accessPoint?: boolean;
}

const OFF: RadioState = { power: "off", accessPoint: false };

export function reduceRadio(state: RadioState, news: News): RadioState {
  if (isRestart(news)) return OFF;
  switch (news.name) {
    case "sme_wifi_on":
      return state.power === "on" ? state : { ...state, power: "starting" };
    case "sme_wifi_is_on":
      return isSuccess(news.fields.result) ? { ...state, power: "on" } : OFF;
    case "sme_wifi_is_off":
      return OFF;
    case "sme_ap_mode_started":
      return { power: "on", accessPoint: true };
    case "sme_ap_mode_stopped":
    case "sme_ap_mode_failed":
      return { ...state, accessPoint: false };
    case "sme_connected":
      return news.fields.status === 0 ? { power: "on", accessPoint: state.accessPoint } : state;
    default:
      return state;
  }
}
