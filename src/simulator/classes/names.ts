import type { Handlers } from "../handlers.ts";
import { Mdns } from "./mdns.ts";
import { Multicast } from "./multicast.ts";
import { Part } from "./part.ts";
import { Resolver } from "./resolver.ts";

/** How the module finds others, and is found. */
export class Names extends Part {
  readonly mdns = new Mdns(this.firmware);
  readonly multicast = new Multicast(this.firmware);
  readonly #resolver = new Resolver(this.firmware);

  readonly commands: Handlers = { ...this.#resolver.commands, ...this.mdns.commands, ...this.multicast.commands };

  override interfaceChanged(isUp: boolean): void {
    if (!isUp) this.mdns.lostNetwork();
  }
}
