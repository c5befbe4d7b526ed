import type { ReactNode } from "react";
import { Panel } from "../../controls/panel.tsx";

export default function EndpointsPanel(): ReactNode {
  return <Panel title="Endpoints">{null}</Panel>;
}
