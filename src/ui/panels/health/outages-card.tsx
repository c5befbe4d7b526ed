import { useQuery } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { lengthText, OUTAGE_LAYERS, type Outage } from "../../../diagnostics/outages/outage.ts";
import { dateAndTime } from "../../../protocol/time-of-day.ts";
import { Button } from "../../controls/button.tsx";
import { Card } from "../../controls/card.tsx";
import { type Column, Table } from "../../controls/table.tsx";
import { moveTo } from "../../replay/position.ts";
import { useModule } from "../../state/module.ts";
import { useWorkspace, type Workspace } from "../../state/workspace.ts";
import { useTraffic } from "../../traffic/traffic-store.ts";
import { OutageCalendar } from "./outage-calendar.tsx";

const LOOK_EVERY_MS = 10_000;

/** A live link's rows are not numbered as its recording is, so the row is found by its time. */
function chooseRowAt(workspace: Workspace, time: number): void {
  const traffic = useTraffic.of(workspace);
  const { rows } = traffic.getState().view;
  let [low, high] = [0, rows.length - 1];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((rows.at(middle).at ?? 0) < time) low = middle + 1;
    else high = middle;
  }
  if (rows.length > 0) traffic.setState({ selected: rows.at(low) });
}

/** Covers all the traffic, wherever a capture's slider is. It shows only if there was an outage. */
export function OutagesCard(): ReactNode {
  const workspace = useWorkspace();
  const inCapture = useModule(({ link }) => link.phase === "replay");
  const status = useModule(({ mirror }) => mirror.connection.status);
  const { data: report } = useQuery({
    queryKey: ["outages", inCapture || status],
    queryFn: ({ signal }) => workspace.session.run("outages", undefined, { signal }),
    placeholderData: (before) => before,
    staleTime: inCapture ? Number.POSITIVE_INFINITY : 0,
    refetchInterval: !inCapture && LOOK_EVERY_MS,
  });
  if (!report?.outages.length) return null;

  function show({ seq, start }: Outage): void {
    if (inCapture) moveTo(workspace, seq);
    else chooseRowAt(workspace, start);
  }

  const isTimed = report.to > report.from;
  const columns: Column<Outage>[] = [
    {
      head: "Start",
      cell: (outage) => (
        <Button size="small" onClick={() => show(outage)}>
          {isTimed ? dateAndTime(outage.start) : `Frame ${outage.seq}`}
        </Button>
      ),
    },
    {
      head: "Length",
      cell: ({ lengthMs, recovered }) => (isTimed ? `${lengthText(lengthMs)}${recovered ? "" : " or more"}` : ""),
    },
    { head: "Layer", cell: ({ layer }) => OUTAGE_LAYERS[layer] },
    { head: "Reason", cell: ({ reason }) => reason, mono: true },
    { head: "Access point", cell: ({ bssid }) => bssid, mono: true },
    { head: "Signal before", cell: ({ rssi }) => (rssi === undefined ? "" : `${rssi} dBm`) },
  ];
  return (
    <Card title="Outages">
      <ul>
        {report.summary.map((line) => (
          <li key={line}>{line}</li>
        ))}
      </ul>
      {isTimed && <OutageCalendar report={report} onChoose={show} />}
      <Table label="Outages" columns={columns} rows={report.outages.toReversed()} keyOf={({ seq }) => seq} />
    </Card>
  );
}
