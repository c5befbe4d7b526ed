import type { Handlers } from "../handlers.ts";
import { Part } from "./part.ts";

export class Hardware extends Part {
  readonly commands: Handlers = {};
}
