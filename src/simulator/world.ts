import { type AirWorld, defaultAirWorld } from "./world/air.ts";
import { type CardWorld, defaultCardWorld } from "./world/card.ts";
import { defaultLanWorld, type LanWorld } from "./world/lan.ts";
import { defaultPinsWorld, type PinsWorld } from "./world/pins.ts";

/** What is around the module. It outlasts resets, and is plain data, so that the page can be shown a copy. */
export type World = AirWorld & LanWorld & PinsWorld & CardWorld;

export function defaultWorld(): World {
  return { ...defaultAirWorld(), ...defaultLanWorld(), ...defaultPinsWorld(), ...defaultCardWorld() };
}
