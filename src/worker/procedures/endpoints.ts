import { closeEndpoint, forceCloseServer } from "../../device/endpoints/close.ts";
import {
  bindUdp,
  disableUart,
  setClientPortRange,
  setDestination,
  setEndpointActive,
  setStreaming,
  setTransmitSize,
} from "../../device/endpoints/configure.ts";
import { openTcp, openTls, openUdp, startTcpServer, startUdpServer } from "../../device/endpoints/open.ts";
import { sendData } from "../../device/endpoints/send-data.ts";

export const endpointsProcedures = {
  openTcp,
  openTls,
  openUdp,
  startTcpServer,
  startUdpServer,
  closeEndpoint,
  forceCloseServer,
  sendData,
  setEndpointActive,
  setStreaming,
  setDestination,
  setTransmitSize,
  disableUart,
  bindUdp,
  setClientPortRange,
};
