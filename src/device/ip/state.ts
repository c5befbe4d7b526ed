import { isRestart, type News } from "../news.ts";

export interface IpState {
  address?: string;
  netmask?: string;
  gateway?: string;
  dhcp?: boolean;
  dns0?: string;
  dns1?: string;
}

export function reduceIp(state: IpState, news: News): IpState {
  if (isRestart(news)) return {};
  switch (news.name) {
    case "tcpip_configuration": {
      const { address, netmask, gateway, use_dhcp } = news.fields;
      return { ...state, address, netmask, gateway, dhcp: use_dhcp !== 0 };
    }
    case "tcpip_dns_configuration":
      return news.fields.index > 1 ? state : { ...state, [`dns${news.fields.index}`]: news.fields.address };
    default:
      return state;
  }
}
