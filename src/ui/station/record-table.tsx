import { memo, type ReactNode, useDeferredValue, useState } from "react";
import { harmless } from "../../protocol/text.ts";
import { dateAndTime } from "../../protocol/time-of-day.ts";
import type { JudgedRecord } from "../../provisioning/records/search.ts";
import type { LedgerKind } from "../../worker/station/api.ts";
import { Badge } from "../controls/badge.tsx";
import { Button } from "../controls/button.tsx";
import { type Column, Table } from "../controls/table.tsx";
import { OutcomeBadge, RecordDetails } from "./record-details.tsx";

const NO_RECORDS: readonly JudgedRecord[] = [];
const WIDE = "hidden @2xl:table-cell";
const STATION: Column<JudgedRecord> = { head: "Station", cell: ({ station }) => harmless(station) };

interface RecordTableProps {
  ledger: LedgerKind;
  records: readonly JudgedRecord[];
}

const Rows = memo(function Rows({
  ledger,
  records,
  open,
}: RecordTableProps & { open(record: JudgedRecord): void }): ReactNode {
  const columns: Column<JudgedRecord>[] = [
    {
      head: "Started",
      className: "@xl:whitespace-nowrap",
      cell: ({ startedAt }) => dateAndTime(startedAt),
    },
    {
      head: "Outcome",
      cell: ({ outcome, warnings, hold }) => (
        <span className="flex flex-wrap gap-1">
          <OutcomeBadge outcome={outcome} hold={hold} />
          {warnings && <Badge tone="warn">warning</Badge>}
        </span>
      ),
    },
    { head: "Serial", mono: true, cell: ({ unit }) => unit.serial },
    ...(ledger === "shared" ? [STATION] : []),
    { head: "MAC", mono: true, className: WIDE, cell: ({ unit }) => unit.mac ?? unit.foundMac },
    { head: "Failed at", className: WIDE, cell: ({ failure }) => harmless(failure?.step ?? "") },
    {
      head: "Details",
      unlabelled: true,
      className: "text-right",
      cell: (record) => (
        <Button size="small" look="quiet" onClick={() => open(record)}>
          Details
        </Button>
      ),
    },
  ];
  return <Table label="Records" columns={columns} rows={records} keyOf={({ id }) => id} />;
});

export function RecordTable({ ledger, records }: RecordTableProps): ReactNode {
  const [opened, setOpened] = useState<JudgedRecord>();
  // The rows are drawn a few at a time, so that many of them do not hold the page.
  const shown = useDeferredValue(records, NO_RECORDS);
  return (
    <>
      {shown.length > 0 && <Rows ledger={ledger} records={shown} open={setOpened} />}
      {opened && (
        <RecordDetails
          ledger={ledger}
          record={records.find(({ id }) => id === opened.id) ?? opened}
          onClose={() => setOpened(undefined)}
        />
      )}
    </>
  );
}
