import type { Handlers } from "../handlers.ts";
import { Part } from "./part.ts";

export class HttpServer extends Part {
  readonly commands: Handlers = {};
}
