import { setAddress, setDhcpHostname, setDnsServers } from "../../device/ip/configure.ts";
import { lookUp } from "../../device/network/look-up.ts";
import { startMdns, stopMdns } from "../../device/network/mdns.ts";
import { joinGroup, leaveGroup } from "../../device/network/multicast.ts";
import {
  addService,
  removeAllServices,
  removeService,
  startService,
  stopService,
} from "../../device/network/services.ts";

export const networkProcedures = {
  setAddress,
  setDnsServers,
  setDhcpHostname,
  lookUp,
  startMdns,
  stopMdns,
  addService,
  startService,
  stopService,
  removeService,
  removeAllServices,
  joinGroup,
  leaveGroup,
};
