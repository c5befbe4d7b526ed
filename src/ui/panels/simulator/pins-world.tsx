import type { ReactNode } from "react";

export function PinsWorldCard(): ReactNode {
  return null;
}
