import { FolderPlus, RefreshCw, RotateCcw } from "lucide-react";
import { type ReactNode, useState } from "react";
import { joinPath, showPath } from "../../../device/card/path.ts";
import { type CardEntry, isFolder, LISTING_BOUND } from "../../../device/card/state.ts";
import { RESULT } from "../../../protocol/results.ts";
import { Button } from "../../controls/button.tsx";
import { Card, Empty } from "../../controls/card.tsx";
import { FileDrop } from "../../controls/file-drop.tsx";
import { Note, ProblemNote } from "../../controls/note.tsx";
import { Panel } from "../../controls/panel.tsx";
import { ProgressBar } from "../../controls/progress-bar.tsx";
import { Result } from "../../controls/result.tsx";
import { Breadcrumbs } from "./breadcrumbs.tsx";
import { useCardBrowser } from "./browser.ts";
import { AttributesDialog, NameDialog } from "./dialogs.tsx";
import { type EntryAction, FileTable } from "./file-table.tsx";

type Dialog = { kind: "folder" } | { kind: "rename" | "attributes"; entry: CardEntry };

export default function SdCardPanel(): ReactNode {
  const browser = useCardBrowser();
  const { path, listing, problem, why, work, uploaded } = browser;
  const [dialog, setDialog] = useState<Dialog>();
  const close = (): void => setDialog(undefined);
  const whyNotHere = why || (!listing && "No folder is listed.");

  function act(action: EntryAction, entry: CardEntry): void {
    if (action === "delete") browser.remove(entry);
    else if (action !== "open") setDialog({ kind: action, entry });
    else if (isFolder(entry)) browser.open(joinPath(path, entry.name));
    else browser.download(entry);
  }

  const actions = (
    <>
      <Button icon={RefreshCw} why={why} onClick={() => browser.open(path)}>
        Refresh
      </Button>
      <Button icon={FolderPlus} why={whyNotHere} onClick={() => setDialog({ kind: "folder" })}>
        New folder
      </Button>
    </>
  );
  const reset = problem?.code === RESULT.sdhc_disk_error && (
    <Button size="small" icon={RotateCcw} why={why} onClick={browser.reset}>
      Reset the module
    </Button>
  );
  const empty = listing
    ? "This folder is empty."
    : problem
      ? "The card could not be read."
      : why || "Refresh to list the card.";
  return (
    <Panel title="SD card" actions={actions}>
      <ProblemNote problem={problem} actions={reset} />
      <div className="grid @3xl:grid-cols-[minmax(0,1fr)_21rem] items-start gap-3">
        <Card title="Files">
          <Breadcrumbs path={path} why={why} onOpen={browser.open} />
          {listing?.cutShort && <Note tone="warn">Only the first {LISTING_BOUND} entries are shown.</Note>}
          {listing && listing.entries.length > 0 ? (
            <FileTable key={path} entries={listing.entries} why={why} onAct={act} />
          ) : (
            <Empty>{empty}</Empty>
          )}
        </Card>
        <Card title="Transfers">
          {work && <ProgressBar {...work} />}
          <FileDrop
            takes="all"
            label={`Choose or drop files to upload to ${showPath(path)}`}
            multiple
            why={whyNotHere}
            onFiles={browser.upload}
          />
          {uploaded && <Result of={uploaded}>{(paths) => `Uploaded ${paths.map(showPath).join(", ")}.`}</Result>}
        </Card>
      </div>
      {dialog?.kind === "folder" && (
        <NameDialog title="New folder" action="Create" onName={browser.makeFolder} onClose={close} />
      )}
      {dialog?.kind === "rename" && (
        <NameDialog
          title={`Rename ${showPath(dialog.entry.name)}`}
          action="Rename"
          initial={showPath(dialog.entry.name)}
          onName={(name) => browser.rename(dialog.entry, name)}
          onClose={close}
        />
      )}
      {dialog?.kind === "attributes" && (
        <AttributesDialog
          entry={dialog.entry}
          onSet={(value) => browser.setAttributes(dialog.entry, value)}
          onClose={close}
        />
      )}
    </Panel>
  );
}
