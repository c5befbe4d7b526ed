import type { ReactNode } from "react";
import { Panel } from "../../controls/panel.tsx";

export default function CertificatesPanel(): ReactNode {
  return <Panel title="Certificates">{null}</Panel>;
}
