import { Plug, RotateCcw, Unplug } from "lucide-react";
import type { ReactNode } from "react";
import { printable } from "../../../protocol/text.ts";
import { CONDITIONS, type FaultName, STRIKES } from "../../../simulator/faults.ts";
import { defaultWorld, type Network } from "../../../simulator/world.ts";
import { Button } from "../../controls/button.tsx";
import { Card } from "../../controls/card.tsx";
import { CheckField } from "../../controls/fields.tsx";
import { Note } from "../../controls/note.tsx";
import { Panel } from "../../controls/panel.tsx";
import { type Column, Table } from "../../controls/table.tsx";
import { session, useModule } from "../../state/module.ts";

const NETWORKS = defaultWorld().networks;
const COLUMNS: Column<Network>[] = [
  { head: "Name", cell: ({ ssid, hidden }) => printable(ssid) + (hidden ? " (hidden)" : "") },
  { head: "Channel", cell: ({ channel }) => channel },
  { head: "Security", cell: ({ security }) => security },
  { head: "Demo password", cell: ({ password }) => password, mono: true },
];

function FaultSwitches({ faults }: { faults: Partial<Record<FaultName, string>> }): ReactNode {
  const active = useModule((state) => state.simulator?.faults);
  return (Object.entries(faults) as [FaultName, string][]).map(([name, help]) => (
    <CheckField
      key={name}
      label={name}
      hint={help}
      checked={active?.includes(name) ?? false}
      onChange={(on) =>
        session.controlSimulator(on ? { do: "add-fault", fault: { name } } : { do: "clear-fault", name })
      }
    />
  ));
}

export default function SimulatorPanel(): ReactNode {
  const pluggedIn = useModule((state) => state.simulator?.pluggedIn);
  const actions = (
    <>
      <Button
        icon={RotateCcw}
        why={!pluggedIn && "It has no power."}
        onClick={() => session.controlSimulator({ do: "reset" })}
      >
        Press reset
      </Button>
      <Button
        icon={pluggedIn ? Unplug : Plug}
        onClick={() => session.controlSimulator({ do: pluggedIn ? "unplug" : "plug-in" })}
      >
        {pluggedIn ? "Unplug" : "Plug in"}
      </Button>
    </>
  );
  return (
    <Panel title="Simulator" actions={actions}>
      <Note>
        This module is software, written from the manual. It works four times as fast as a real one, and forgets
        everything when you disconnect.
      </Note>
      <div className="grid @3xl:grid-cols-2 items-start gap-3">
        <div className="flex min-w-0 flex-col gap-3">
          <Card title="Networks around it">
            <Table label="Simulated networks" columns={COLUMNS} rows={NETWORKS} keyOf={({ bssid }) => bssid} />
          </Card>
          <Card title="Faults that strike the next command">
            <FaultSwitches faults={STRIKES} />
          </Card>
        </div>
        <Card title="Faults that last">
          <FaultSwitches faults={CONDITIONS} />
        </Card>
      </div>
    </Panel>
  );
}
