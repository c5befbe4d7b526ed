import type { Simulator } from "../simulator.ts";
import { bytesUsed } from "../world/card.ts";

export interface CardStatus {
  inserted: boolean;
  /** Whether the firmware found it at boot, and it has stayed in since. */
  mounted: boolean;
  used: number;
  capacity: number;
}

export const cardActions = {
  describeCard({ world: { card }, firmware }: Simulator): CardStatus {
    const mounted = firmware?.sdCard.mounted ?? false;
    return { inserted: card.inserted, mounted, used: bytesUsed(card.root), capacity: card.capacity };
  },
  pullCard({ world, firmware }: Simulator): void {
    world.card.inserted = false;
    firmware?.sdCard.lose();
  },
  insertCard({ world }: Simulator): void {
    world.card.inserted = true;
  },
};
