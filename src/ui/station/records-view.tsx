import { keepPreviousData, useInfiniteQuery, useMutation, useQuery } from "@tanstack/react-query";
import { Download } from "lucide-react";
import { type ReactNode, useState } from "react";
import { harmless } from "../../protocol/text.ts";
import type { RecordFilter } from "../../provisioning/ledger/ledger.ts";
import { type AttemptRecord, OUTCOMES, type Outcome } from "../../provisioning/records/record.ts";
import type { SetupView } from "../../worker/station/api.ts";
import { Button } from "../controls/button.tsx";
import { Card, Empty } from "../controls/card.tsx";
import { SelectField, TextField } from "../controls/fields.tsx";
import { saveFile } from "../controls/files.ts";
import { ProblemNote } from "../controls/note.tsx";
import { type Column, Table } from "../controls/table.tsx";
import { OutcomeBadge, RecordDetails } from "./record-details.tsx";
import { ask, LEDGER_KEY, problemOf } from "./station-state.ts";

const PAGE_SIZE = 100;
const SHOWN_FAILURES = 8;
const WIDE = "hidden @2xl:table-cell";

function Failures({ simulated, filter }: { simulated: boolean; filter: RecordFilter }): ReactNode {
  const { data } = useQuery({
    queryKey: [...LEDGER_KEY, simulated, "summary", filter],
    queryFn: () => ask("summary", filter),
    placeholderData: keepPreviousData,
  });
  const failures = data?.failures.slice(0, SHOWN_FAILURES) ?? [];
  return (
    <Card title="Commonest failures">
      <p className="text-muted">{data ? `${data.passes} of ${data.attempts} attempts passed.` : "Counting…"}</p>
      {failures.map(({ step, outcome, count, example }) => (
        <div key={`${outcome} ${step}`} className="flex flex-col gap-1">
          <p className="flex items-center gap-2 font-medium">
            {harmless(step)} <OutcomeBadge outcome={outcome} /> <span className="ml-auto tabular-nums">{count}</span>
          </p>
          <div className="h-2 rounded-full bg-bad" style={{ width: `${(100 * count) / (failures[0]?.count ?? 1)}%` }} />
          <p className="wrap-anywhere text-muted text-xs">{harmless(example)}</p>
        </div>
      ))}
    </Card>
  );
}

export function RecordsView({ setup: { settings } }: { setup: SetupView }): ReactNode {
  const [typed, setTyped] = useState("");
  const [filter, setFilter] = useState<RecordFilter>({});
  const [opened, setOpened] = useState<AttemptRecord>();
  const pages = useInfiniteQuery({
    queryKey: [...LEDGER_KEY, settings.simulated, "records", filter],
    queryFn: ({ pageParam }) => ask("records", { ...filter, before: pageParam, limit: PAGE_SIZE }),
    initialPageParam: undefined as number | undefined,
    getNextPageParam: ({ next }) => next,
    placeholderData: keepPreviousData,
  });
  const save = useMutation({
    mutationFn: async (format: "json" | "csv") =>
      saveFile(`records.${format}`, await ask("exportRecords", filter, format)),
  });
  const records = pages.data?.pages.flatMap((page) => page.records) ?? [];
  const columns: Column<AttemptRecord>[] = [
    {
      head: "Started",
      className: "@xl:whitespace-nowrap",
      cell: ({ startedAt }) => new Date(startedAt).toLocaleString("sv"),
    },
    { head: "Outcome", cell: ({ outcome }) => <OutcomeBadge outcome={outcome} /> },
    { head: "Serial", mono: true, cell: ({ unit }) => unit.serial },
    { head: "MAC", mono: true, className: WIDE, cell: ({ unit }) => unit.mac ?? unit.foundMac },
    { head: "Failed at", className: WIDE, cell: ({ failure }) => harmless(failure?.step ?? "") },
    {
      head: "Details",
      unlabelled: true,
      className: "text-right",
      cell: (record) => (
        <Button size="small" look="quiet" onClick={() => setOpened(record)}>
          Details
        </Button>
      ),
    },
  ];
  const exports = (["csv", "json"] as const).map((format) => (
    <Button
      key={format}
      icon={Download}
      why={records.length === 0 && "There is nothing to export."}
      busy={save.isPending}
      onClick={() => save.mutate(format)}
    >
      {format.toUpperCase()}
    </Button>
  ));
  return (
    <div className="grid items-start gap-3 @4xl:grid-cols-[2fr_1fr]">
      <Card title="Records" actions={exports}>
        <form
          className="flex flex-wrap items-end gap-2"
          onSubmit={(event) => {
            event.preventDefault();
            setFilter({ ...filter, text: typed });
          }}
        >
          <TextField
            label="Serial, MAC, operator, date or failure"
            type="search"
            value={typed}
            onChange={setTyped}
            className="flex-1 basis-56"
          />
          <SelectField<Outcome | "">
            label="Outcome"
            value={filter.outcome ?? ""}
            onChange={(outcome) => setFilter({ text: typed, outcome: outcome || undefined })}
            options={[["", "Any"], ...OUTCOMES.map((outcome) => [outcome, outcome] as const)]}
          />
          <Button type="submit">Search</Button>
        </form>
        <ProblemNote problem={problemOf(pages.error ?? save.error)} />
        {records.length > 0 ? (
          <Table label="Records" columns={columns} rows={records} keyOf={({ id }) => id} />
        ) : (
          <Empty>{pages.isFetching ? "Searching…" : "No record matches."}</Empty>
        )}
        {pages.hasNextPage && (
          <Button busy={pages.isFetchingNextPage} onClick={() => pages.fetchNextPage()}>
            Show older ones
          </Button>
        )}
      </Card>
      <Failures simulated={settings.simulated} filter={filter} />
      {opened && <RecordDetails record={opened} onClose={() => setOpened(undefined)} />}
    </div>
  );
}
