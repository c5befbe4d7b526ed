import type { Handlers } from "../handlers.ts";
import { Eap } from "./eap.ts";
import { Part } from "./part.ts";
import { Wps } from "./wps.ts";

/** The ways into a network other than a typed password. */
export class WifiExtras extends Part {
  readonly wps = new Wps(this.firmware);
  readonly eap = new Eap(this.firmware);
  readonly commands: Handlers = { ...this.wps.commands, ...this.eap.commands };
}
