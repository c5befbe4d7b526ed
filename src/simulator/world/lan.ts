export type LanWorld = object;

export function defaultLanWorld(): LanWorld {
  return {};
}
