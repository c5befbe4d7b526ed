import type { ReactNode } from "react";
import { printable } from "../../../protocol/text.ts";
import { defaultAirWorld, type Network } from "../../../simulator/world/air.ts";
import { Card } from "../../controls/card.tsx";
import { type Column, Table } from "../../controls/table.tsx";

const NETWORKS = defaultAirWorld().networks;
const COLUMNS: Column<Network>[] = [
  { head: "Name", cell: ({ ssid, hidden }) => printable(ssid) + (hidden ? " (hidden)" : "") },
  { head: "Channel", cell: ({ channel }) => channel },
  { head: "Security", cell: ({ security }) => security },
  { head: "Demo password", cell: ({ password }) => password, mono: true },
];

export function AirWorldCard(): ReactNode {
  return (
    <Card title="Networks around it">
      <Table label="Simulated networks" columns={COLUMNS} rows={NETWORKS} keyOf={({ bssid }) => bssid} />
    </Card>
  );
}
