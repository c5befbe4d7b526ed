import { PS_KEY } from "../../protocol/enums.ts";
import { RESULT } from "../../protocol/results.ts";
import { type Handlers, refuse } from "../handlers.ts";
import { Part } from "./part.ts";

export class HttpServer extends Part {
  /** The first argument of `https_enable`. */
  mask = 0;

  readonly commands: Handlers = {
    https_enable: ({ https, dhcps, dnss }) => {
      if (https > 1 && !this.firmware.hasSdk12) refuse(RESULT.invalid_param);
      this.firmware.store.saveNumber(PS_KEY.dhcps_enable, dhcps);
      this.firmware.store.saveNumber(PS_KEY.dnss_enable, dnss);
      this.mask = https;
    },
  };
}
