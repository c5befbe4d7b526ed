import type { ReactNode } from "react";
import { Panel } from "../../controls/panel.tsx";

export default function HttpPanel(): ReactNode {
  return <Panel title="HTTP server">{null}</Panel>;
}
