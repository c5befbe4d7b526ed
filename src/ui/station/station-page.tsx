import type { ReactNode } from "react";

export default function StationPage(): ReactNode {
  return <main />;
}
