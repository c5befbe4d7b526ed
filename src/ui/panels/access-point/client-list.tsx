import { useQuery } from "@tanstack/react-query";
import { RefreshCw, UserX } from "lucide-react";
import type { ReactNode } from "react";
import type { Client } from "../../../device/access-point/state.ts";
import { serversOf } from "../../../device/http/server-status.ts";
import { now } from "../../../link/time.ts";
import { toProblem } from "../../../protocol/failure.ts";
import { Button } from "../../controls/button.tsx";
import { Empty } from "../../controls/card.tsx";
import { ProblemNote } from "../../controls/note.tsx";
import { type Column, Table } from "../../controls/table.tsx";
import { timeOfDay } from "../../controls/time-of-day.ts";
import { useMirror, useWhyOffline } from "../../state/module.ts";
import { useProcedure } from "../../state/procedure.ts";
import { useWorkspace } from "../../state/workspace.ts";

/** A client gets its lease a moment after it joins, and no event says so. One with a fixed address never does. */
const LEASE_POLL_MS = 1000;
const LEASE_WAIT_MS = 15_000;

/** The clients of a running access point or Wi-Fi Direct group. */
export function ClientList(): ReactNode {
  const { session } = useWorkspace();
  const clients = useMirror((mirror) => mirror.accessPoint.clients);
  const servesDhcp = useMirror((mirror) => serversOf(mirror).dhcp);
  const offline = useWhyOffline();
  const disconnect = useProcedure("disconnectClient");
  const awaitsLease = ({ address, since = 0 }: Client): boolean => !address && now() < since + LEASE_WAIT_MS;
  const reading = useQuery({
    queryKey: ["clients", servesDhcp, clients?.findLast(({ since }) => since)?.since],
    queryFn: () => session.run("listClients", undefined).then(() => null),
    enabled: !offline,
    gcTime: 0,
    refetchInterval: () => (servesDhcp && clients?.some(awaitsLease) ? LEASE_POLL_MS : false),
  });

  const columns: Column<Client>[] = [
    { head: "MAC", cell: ({ mac }) => mac, mono: true },
    { head: "Lease", cell: ({ address }) => address ?? (address === null ? "none" : "unknown"), mono: true },
    {
      head: "Joined",
      cell: ({ since }) => (since === undefined ? "unknown" : timeOfDay(since)),
      className: "hidden text-xs @md:table-cell",
    },
    {
      head: "Action",
      unlabelled: true,
      className: "text-right",
      cell: ({ mac }) => (
        <Button
          size="small"
          icon={UserX}
          why={offline}
          aria-label={`Disconnect ${mac}`}
          onClick={() => disconnect.run(mac)}
        />
      ),
    },
  ];
  return (
    <>
      <ProblemNote problem={disconnect.problem ?? (reading.error ? toProblem(reading.error) : undefined)} />
      {clients?.length ? (
        <Table label="Clients" columns={columns} rows={clients} keyOf={({ mac }) => mac} />
      ) : (
        <Empty>{clients ? "No client has joined." : "The clients are not known yet."}</Empty>
      )}
      <div className="flex items-center justify-between gap-2 text-muted text-xs">
        A client that vanishes stays listed for some minutes.
        <Button
          look="quiet"
          size="small"
          icon={RefreshCw}
          aria-label="Read the clients again"
          why={offline}
          onClick={() => reading.refetch()}
        />
      </div>
    </>
  );
}
