import { useQuery } from "@tanstack/react-query";
import { type ReactNode, useState } from "react";
import { harmless } from "../../protocol/text.ts";
import type { Unlabelled } from "../../provisioning/label/unlabelled.ts";
import type { SetupView } from "../../worker/station/api.ts";
import { Button } from "../controls/button.tsx";
import { Card } from "../controls/card.tsx";
import { TextField } from "../controls/fields.tsx";
import { ProblemNote } from "../controls/note.tsx";
import { type Column, Table } from "../controls/table.tsx";
import { ReprintDialog } from "./reprint-dialog.tsx";
import { ATTENTION_KEY, askDesk, problemOf, useChange, useRun } from "./station-state.ts";

/** The units that have passed and lack a checked label. They come from the ledger, so a stop or a reload loses none. */
export function UnlabelledCard({ setup, scanBack }: { setup: SetupView; scanBack: boolean }): ReactNode {
  const active = useRun((run) => run.active);
  const others = useRun((run) => run.others);
  const { data: units = [], error } = useQuery({
    queryKey: [...ATTENTION_KEY, "labels", setup.ledger, setup.hash, others],
    queryFn: () => askDesk("unlabelled"),
    placeholderData: (before) => before,
  });
  const [chosen, setChosen] = useState<Unlabelled>();
  const [scanned, setScanned] = useState("");
  const scan = useChange<void>();
  const columns: Column<Unlabelled>[] = [
    { head: "Serial", mono: true, cell: ({ serial }) => harmless(serial) },
    { head: "What happened", cell: ({ why }) => harmless(why) },
    {
      head: "Reprint",
      unlabelled: true,
      className: "text-right",
      cell: (unit) => (
        <Button size="small" onClick={() => setChosen(unit)}>
          Print again
        </Button>
      ),
    },
  ];
  return (
    <>
      <ProblemNote problem={problemOf(error)} />
      {units.length > 0 && (
        <Card title="Units without a checked label">
          <p className="text-muted">These units have passed. Do not ship a unit while it is on this list.</p>
          {scanBack && !active && (
            <form
              onSubmit={(event) => {
                event.preventDefault();
                scan.mutate(() => askDesk("scanEarlierLabel", scanned));
                setScanned("");
              }}
            >
              <TextField
                label="If the label is on its unit, scan it here"
                mono
                value={scanned}
                onChange={setScanned}
                error={problemOf(scan.error)?.message}
                className="max-w-md"
              />
            </form>
          )}
          <Table label="Units without a checked label" columns={columns} rows={units} keyOf={({ serial }) => serial} />
        </Card>
      )}
      {chosen && <ReprintDialog scanBack={scanBack} unit={chosen} close={() => setChosen(undefined)} />}
    </>
  );
}
