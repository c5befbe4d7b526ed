import type { Handlers } from "../handlers.ts";
import { Part } from "./part.ts";

export class WifiExtras extends Part {
  readonly commands: Handlers = {};
}
