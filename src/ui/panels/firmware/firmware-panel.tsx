import type { ReactNode } from "react";
import { Panel } from "../../controls/panel.tsx";

export default function FirmwarePanel(): ReactNode {
  return <Panel title="Firmware">{null}</Panel>;
}
