import { type ReactNode, useState } from "react";
import { harmless } from "../../protocol/text.ts";
import type { RosterSource, SetupView } from "../../worker/station/api.ts";
import { Button } from "../controls/button.tsx";
import { Card, Empty } from "../controls/card.tsx";
import { TextField } from "../controls/fields.tsx";
import { FileDrop } from "../controls/file-drop.tsx";
import { Note, ProblemNote } from "../controls/note.tsx";
import { Table } from "../controls/table.tsx";
import { ask, problemOf, useEdit, useWhyLocked } from "./station-state.ts";

export function RosterCard({ setup: { roster, line } }: { setup: SetupView }): ReactNode {
  const why = useWhyLocked();
  const edit = useEdit();
  const [range, setRange] = useState("");
  const [firstMac, setFirstMac] = useState("");
  const load = (source: RosterSource): void => edit.mutate(() => ask("loadRoster", source));
  const take = line.station && (
    <Button size="small" why={why} onClick={() => edit.mutate(() => ask("takeSharedRoster"))}>
      Take the ledger's roster
    </Button>
  );
  return (
    <Card title="Roster" actions={take}>
      <FileDrop label="Choose or drop a roster" why={why} onFiles={([file]) => load({ file })} />
      <TextField
        label="Or paste a table"
        placeholder="Copy cells with their header, and paste here"
        value=""
        readOnly={Boolean(why)}
        onChange={() => {}}
        onPaste={(event) => {
          // It goes straight to the worker: laying out 100,000 lines would freeze the page.
          event.preventDefault();
          load({ text: event.clipboardData.getData("text") });
        }}
      />
      <form
        className="flex flex-wrap items-end gap-2"
        onSubmit={(event) => {
          event.preventDefault();
          load({ range, firstMac });
        }}
      >
        <TextField
          label="Or a range"
          mono
          placeholder="SN0001..SN0100"
          value={range}
          onChange={setRange}
          className="flex-1 basis-36"
        />
        <TextField label="First MAC, if any" mono value={firstMac} onChange={setFirstMac} className="flex-1 basis-36" />
        <Button type="submit" why={why}>
          Use the range
        </Button>
      </form>
      {edit.isPending && <Note>Reading the roster…</Note>}
      <ProblemNote problem={problemOf(edit.error)} />
      {roster ? (
        <>
          <p className="wrap-anywhere font-medium">
            {harmless(roster.name)}: {roster.size.toLocaleString("en")} units
          </p>
          {roster.doubt && <Note tone="warn">{roster.doubt}</Note>}
          <Table
            label="First rows"
            rows={roster.firstRows}
            keyOf={([serial]) => serial as string}
            columns={roster.head.map((head, place) => ({
              head,
              mono: true,
              cell: (row: string[]) => harmless(row[place] ?? ""),
            }))}
          />
          {roster.head.length > 2 && (
            <p className="text-muted text-xs">
              A column that is secret, or that the profile does not use, is masked and never stored.
            </p>
          )}
        </>
      ) : (
        <Empty>A roster has a serial column, and may have a mac column and any others.</Empty>
      )}
    </Card>
  );
}
