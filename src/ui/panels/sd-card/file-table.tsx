import { Download, File, Folder, type LucideIcon, Pencil, SlidersHorizontal, Trash2 } from "lucide-react";
import { type ReactNode, useDeferredValue, useEffect, useMemo, useRef } from "react";
import { showPath } from "../../../device/card/path.ts";
import { type CardEntry, isFolder } from "../../../device/card/state.ts";
import { FILE_ATTRIBUTE } from "../../../protocol/card-flags.ts";
import { formatSize } from "../../../protocol/units.ts";
import { Badge } from "../../controls/badge.tsx";
import { Button } from "../../controls/button.tsx";
import { type Column, Table } from "../../controls/table.tsx";
import { ATTRIBUTE_LABELS } from "./attributes.ts";

export type EntryAction = "open" | "rename" | "attributes" | "delete";

interface FileTableProps {
  entries: readonly CardEntry[];
  why: string | false;
  onAct(action: EntryAction, entry: CardEntry): void;
}

const collator = new Intl.Collator(undefined, { numeric: true });

function Entries({ entries, why, onAct }: FileTableProps): ReactNode {
  const name = (entry: CardEntry): ReactNode => (
    <div className="flex flex-wrap items-center gap-x-1.5 gap-y-0.5">
      {isFolder(entry) ? (
        <button
          type="button"
          aria-disabled={Boolean(why)}
          className="flex cursor-pointer items-center gap-1.5 text-left font-medium hover:underline aria-disabled:cursor-not-allowed"
          onClick={() => why || onAct("open", entry)}
        >
          <Folder aria-hidden className="text-accent" />
          <bdi translate="no">{showPath(entry.name)}</bdi>
        </button>
      ) : (
        <span className="flex items-center gap-1.5">
          <File aria-hidden className="text-muted" />
          <bdi translate="no">{showPath(entry.name)}</bdi>
        </span>
      )}
      {ATTRIBUTE_LABELS.map(([bit, label]) => (entry.attributes & bit ? <Badge key={bit}>{label}</Badge> : null))}
    </div>
  );
  const actions = (entry: CardEntry): ReactNode => {
    const locked = (entry.attributes & FILE_ATTRIBUTE.readOnly) !== 0 && "It is read-only. Clear that attribute first.";
    const button = (action: EntryAction, icon: LucideIcon, verb: string, whyNot?: string | false): ReactNode => (
      <Button
        look="quiet"
        size="small"
        icon={icon}
        className="@max-sm:px-1"
        aria-label={`${verb} ${showPath(entry.name)}`}
        why={why || whyNot}
        onClick={() => onAct(action, entry)}
      />
    );
    return (
      <>
        {!isFolder(entry) && button("open", Download, "Download")}
        {button("rename", Pencil, "Rename", isFolder(entry) ? "The module can rename only files." : locked)}
        {button("attributes", SlidersHorizontal, "Attributes of")}
        {button("delete", Trash2, "Delete", locked)}
      </>
    );
  };
  const size = (entry: CardEntry): ReactNode =>
    !isFolder(entry) && <span title={`${entry.size} bytes`}>{formatSize(entry.size)}</span>;
  const columns: Column<CardEntry>[] = [
    { head: "Name", cell: name, className: "wrap-anywhere w-full" },
    { head: "Size", cell: size, mono: true, className: "whitespace-nowrap text-right" },
    { head: "Actions", cell: actions, className: "whitespace-nowrap text-right", unlabelled: true },
  ];
  const rows = entries.toSorted(
    (a, b) => Number(isFolder(b)) - Number(isFolder(a)) || collator.compare(a.name, b.name),
  );
  return <Table label="Files and folders" columns={columns} rows={rows} keyOf={(entry) => entry.name} />;
}

/** A row is costly to draw. So the rows are drawn in the background, and only when they change. It needs a key for each folder. */
export function FileTable({ entries, why, onAct }: FileTableProps): ReactNode {
  const act = useRef(onAct);
  useEffect(() => {
    act.current = why ? () => {} : onAct;
  });
  const drawn = useDeferredValue(entries, []);
  const drawnWhy = useDeferredValue(why);
  return useMemo(
    () => <Entries entries={drawn} why={drawnWhy} onAct={(action, entry) => act.current(action, entry)} />,
    [drawn, drawnWhy],
  );
}
