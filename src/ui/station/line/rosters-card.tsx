import { type ReactNode, useState } from "react";
import { harmless } from "../../../protocol/text.ts";
import { dateAndTime } from "../../../protocol/time-of-day.ts";
import { formatCount } from "../../../protocol/units.ts";
import type { SharedRoster } from "../../../provisioning/ledger-client/answers.ts";
import { consequenceOfRetiring } from "../../../provisioning/ledger-client/wording.ts";
import { Button } from "../../controls/button.tsx";
import { Card, Empty } from "../../controls/card.tsx";
import { confirm } from "../../controls/confirm.tsx";
import { SelectField } from "../../controls/fields.tsx";
import { FileDrop } from "../../controls/file-drop.tsx";
import { ProblemNote } from "../../controls/note.tsx";
import { type Column, Table } from "../../controls/table.tsx";
import { askLine, problemOf, useChange } from "../station-state.ts";
import { call, useCall } from "./calls.ts";

interface ReplacesFieldProps {
  label: string;
  /** A roster's id, or empty for none. */
  value: string;
  onChange(id: string): void;
}

export function ReplacesField(props: ReplacesFieldProps): ReactNode {
  const rosters = useCall("rosters", {}).data ?? [];
  if (rosters.length === 0) return null;
  return (
    <SelectField
      {...props}
      options={[["", "No other roster"], ...rosters.map(({ id, name }) => [id, harmless(name)] as const)]}
    />
  );
}

/** `own` is the name of the roster under Setup. */
export function RostersCard({ isAdmin, own }: { isAdmin: boolean; own: string | undefined }): ReactNode {
  const { data, error } = useCall("rosters", { all: true });
  const change = useChange();
  const [replaces, setReplaces] = useState("");
  const add = (work: (replaced?: string) => Promise<unknown>): void =>
    change.mutate(() => work(replaces || undefined), { onSuccess: () => setReplaces("") });

  async function retire({ id, name }: SharedRoster): Promise<void> {
    if (await confirm({ title: "Retire the roster?", body: harmless(consequenceOfRetiring(name)), action: "Retire" }))
      change.mutate(() => call("retire-roster", { roster: id }));
  }

  const columns: Column<SharedRoster>[] = [
    {
      head: "Name",
      className: "wrap-anywhere",
      cell: ({ name, product }) => harmless(product ? `${name} (${product})` : name),
    },
    { head: "Rows", className: "text-right tabular-nums", cell: ({ size }) => formatCount(size) },
    { head: "Imported", className: "text-right", cell: ({ importedAt }) => dateAndTime(importedAt) },
    {
      head: "Use",
      className: "text-right",
      cell(roster) {
        if (roster.retiredBy) return harmless(`retired by ${roster.retiredBy}`);
        return isAdmin ? (
          <Button size="small" onClick={() => retire(roster)}>
            Retire
          </Button>
        ) : (
          "in use"
        );
      },
    },
  ];
  const action = isAdmin && own !== undefined && (
    <Button
      size="small"
      busy={change.isPending}
      onClick={() => add((replaced) => askLine("importSetupRoster", replaced))}
    >
      Import the one under Setup
    </Button>
  );
  return (
    <Card title="Rosters" actions={action}>
      {data?.length === 0 && <Empty>There is no roster yet. An admin imports one.</Empty>}
      {data && data.length > 0 && <Table label="Rosters" columns={columns} rows={data} keyOf={({ id }) => id} />}
      {isAdmin && (
        <>
          <ReplacesField label="The next import corrects" value={replaces} onChange={setReplaces} />
          <FileDrop
            label="Choose or drop a roster"
            why={change.isPending && "Importing…"}
            onFiles={([file]) => add((replaced) => askLine("importRoster", file, replaced))}
          />
          <p className="text-muted text-xs">
            Of a file, only the serials and MACs are sent. Of the roster under Setup, so are the columns that its
            profile uses and does not keep secret. To choose a sheet or a code page, load the file under Setup.
          </p>
        </>
      )}
      <ProblemNote problem={problemOf(change.error ?? error)} />
    </Card>
  );
}
