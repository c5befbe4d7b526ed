import { Search } from "lucide-react";
import type { ReactNode } from "react";
import { domainName } from "../../../device/network/names.ts";
import type { LookUp } from "../../../device/network/state.ts";
import { formatResult, isSuccess } from "../../../protocol/results.ts";
import { printable } from "../../../protocol/text.ts";
import { Badge } from "../../controls/badge.tsx";
import { Button } from "../../controls/button.tsx";
import { Card } from "../../controls/card.tsx";
import { TextField } from "../../controls/fields.tsx";
import { useForm } from "../../controls/form.ts";
import { ProblemNote } from "../../controls/note.tsx";
import { ProgressBar } from "../../controls/progress-bar.tsx";
import { type Column, Table } from "../../controls/table.tsx";
import { useMirror, useWhyOffline } from "../../state/module.ts";
import { useProcedure } from "../../state/procedure.ts";

const COLUMNS: Column<LookUp>[] = [
  { head: "Name", cell: ({ name }) => printable(name), mono: true, className: "wrap-anywhere" },
  { head: "By", cell: ({ by }) => by, className: "hidden @sm:table-cell" },
  {
    head: "Answer",
    cell: ({ result, address }) => (isSuccess(result) ? address : <Badge tone="bad">{formatResult(result)}</Badge>),
    mono: true,
  },
];

export function LookUpCard(): ReactNode {
  const lookUps = useMirror((mirror) => mirror.network.lookUps);
  const lookUp = useProcedure("lookUp");
  const why = useWhyOffline();
  const form = useForm("network look up card", { name: { label: "Name", read: domainName } });
  return (
    <Card title="Look up a name">
      <form onSubmit={form.submit(lookUp.run)}>
        <TextField
          {...form.field("name")}
          mono
          placeholder="www.example.com"
          hint="The module uses mDNS for a name that ends in .local, and DNS for any other name."
          after={
            <Button type="submit" icon={Search} busy={lookUp.running} why={why}>
              Look up
            </Button>
          }
        />
      </form>
      {lookUp.running && <ProgressBar label="Waiting for an answer" progress={undefined} onCancel={lookUp.cancel} />}
      <ProblemNote problem={lookUp.problem} />
      {lookUps && <Table label="Answers" columns={COLUMNS} rows={lookUps} keyOf={({ serial }) => serial} />}
    </Card>
  );
}
