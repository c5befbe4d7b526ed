import type { ReactNode } from "react";
import { harmless } from "../../protocol/text.ts";
import { dateAndTime } from "../../protocol/time-of-day.ts";
import { formatCount } from "../../protocol/units.ts";
import type { Restored } from "../../worker/station/ledger-backup.ts";
import { FileDrop } from "../controls/file-drop.tsx";
import { Note, ProblemNote } from "../controls/note.tsx";
import { asLongWrite } from "../state/long-write.ts";
import { askBackup, problemOf, type useChange, useWhyLocked } from "./station-state.ts";

/** The caller holds it, so that its result outlasts the field. */
type Restoring = ReturnType<typeof useChange<Restored>>;

export function RestoreField({ restoring }: { restoring: Restoring }): ReactNode {
  return (
    <FileDrop
      label="Restore from a saved ledger, or from all the files of a running copy"
      multiple
      why={useWhyLocked() ?? (restoring.isPending && "Restoring…")}
      onFiles={(files) => restoring.mutate(() => asLongWrite("restore", () => askBackup("restore", files)))}
    />
  );
}

export function RestoreResult({ restoring: { data, error } }: { restoring: Restoring }): ReactNode {
  if (!data) return <ProblemNote problem={problemOf(error)} />;
  const { claims, records, newest } = data;
  const unit = newest?.unit.serial ?? "a unit without a serial";
  return (
    <Note>
      {harmless(
        `Restored. Units: ${formatCount(claims)}. Records: ${formatCount(records)}.${
          newest
            ? ` The newest is of ${unit}, at ${dateAndTime(newest.startedAt)}. The ledger knows no later unit.`
            : ""
        }`,
      )}
    </Note>
  );
}
