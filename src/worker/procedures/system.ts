import { sayHello } from "../../device/system/hello.ts";
import { setTemporaryMac, storeMac } from "../../device/system/mac.ts";
import { keepAwake, limitPowerSaving } from "../../device/system/power.ts";
import { reset } from "../../device/system/reset.ts";

export const systemProcedures = { reset, sayHello, setTemporaryMac, storeMac, limitPowerSaving, keepAwake };
