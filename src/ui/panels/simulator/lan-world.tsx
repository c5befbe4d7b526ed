import type { ReactNode } from "react";

export function LanWorldCard(): ReactNode {
  return null;
}
