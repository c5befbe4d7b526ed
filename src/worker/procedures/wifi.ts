import { join } from "../../device/wifi/join.ts";
import { leave } from "../../device/wifi/leave.ts";
import { turnRadioOff } from "../../device/wifi/radio.ts";
import { scan } from "../../device/wifi/scan.ts";
import { addScanFilter, rankNetworks, removeScanFilter, setScanChannels } from "../../device/wifi/scan-settings.ts";
import { readSignal } from "../../device/wifi/signal.ts";
import { stopWps } from "../../device/wifi/stop-wps.ts";
import { joinByWps } from "../../device/wifi/wps.ts";

export const wifiProcedures = {
  scan,
  join,
  leave,
  turnRadioOff,
  readSignal,
  joinByWps,
  stopWps,
  setScanChannels,
  addScanFilter,
  removeScanFilter,
  rankNetworks,
};
