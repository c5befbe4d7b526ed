import type { ReactNode } from "react";
import { Panel } from "../../controls/panel.tsx";

export default function SdCardPanel(): ReactNode {
  return <Panel title="SD card">{null}</Panel>;
}
