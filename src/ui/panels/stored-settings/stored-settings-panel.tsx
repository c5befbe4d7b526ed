import type { ReactNode } from "react";
import { Panel } from "../../controls/panel.tsx";

export default function StoredSettingsPanel(): ReactNode {
  return <Panel title="Stored settings">{null}</Panel>;
}
