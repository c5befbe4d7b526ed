export type PinsWorld = object;

export function defaultPinsWorld(): PinsWorld {
  return {};
}
