import type { Handlers } from "../handlers.ts";
import { Part } from "./part.ts";

export class Names extends Part {
  readonly commands: Handlers = {};
}
