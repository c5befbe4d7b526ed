import { join } from "../../device/wifi/join.ts";
import { leave } from "../../device/wifi/leave.ts";
import { turnRadioOff } from "../../device/wifi/radio.ts";
import { scan } from "../../device/wifi/scan.ts";
import { readSignal } from "../../device/wifi/signal.ts";

export const wifiProcedures = { scan, join, leave, turnRadioOff, readSignal };
