import { acceptClient, disconnectClient, listClients } from "../../device/access-point/clients.ts";
import { configurePool } from "../../device/access-point/dhcp.ts";
import { startAccessPoint, startGroup } from "../../device/access-point/start.ts";
import { stopAccessPoint } from "../../device/access-point/stop.ts";

export const accessPointProcedures = {
  startAccessPoint,
  startGroup,
  stopAccessPoint,
  listClients,
  disconnectClient,
  acceptClient,
  configurePool,
};
