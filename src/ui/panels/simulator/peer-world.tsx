import type { ReactNode } from "react";

export function PeerWorldCard(): ReactNode {
  return null;
}
