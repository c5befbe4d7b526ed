import type { Handlers } from "../handlers.ts";
import { Part } from "./part.ts";

export class SdCard extends Part {
  readonly commands: Handlers = {};
}
