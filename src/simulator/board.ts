import type { Event, Response } from "../protocol/messages.ts";
import type { Faults } from "./faults.ts";
import type { Flash } from "./flash.ts";
import type { Random } from "./random.ts";
import type { Timers } from "./timers.ts";
import type { World } from "./world.ts";

export type Model = "WGM110" | "WF121";

/** The hardware and its surroundings, as the firmware sees them. */
export interface Board {
  readonly model: Model;
  readonly flash: Flash;
  readonly world: World;
  readonly faults: Faults;
  readonly random: Random;
  /** Sends to every host. What a handler sends follows its response. */
  emit(message: Event | Response): void;
  /** A new group of timers, which a reset stops. */
  timers(): Timers;
  reset(): void;
  /** Stops all work until the power is cycled. */
  hang(): void;
}
