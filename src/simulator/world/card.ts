export type CardWorld = object;

export function defaultCardWorld(): CardWorld {
  return {};
}
