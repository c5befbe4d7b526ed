import type { ReactNode } from "react";
import { Panel } from "../../controls/panel.tsx";

export default function GpioPanel(): ReactNode {
  return <Panel title="GPIO">{null}</Panel>;
}
