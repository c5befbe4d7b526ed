import type { ReactNode } from "react";

export function CardWorldCard(): ReactNode {
  return null;
}
