import { type ReactNode, useState } from "react";
import type { LockState } from "../../worker/station/api.ts";
import { Button } from "../controls/button.tsx";
import { Card } from "../controls/card.tsx";
import { PasswordField } from "../controls/fields.tsx";
import { ProblemNote } from "../controls/note.tsx";
import { ask, problemOf, useEdit } from "./station-state.ts";

const WORDS: Record<LockState, string> = {
  none: "A PIN keeps an operator from changing the profile, the roster, the files and the settings in this page.",
  locked: "The setup is locked. An operator can still run it, give its secrets and teach the sockets.",
  open: "The setup is unlocked until you lock it, or until the page is reloaded.",
};

export function LockCard({ state }: { state: LockState }): ReactNode {
  const [pin, setPin] = useState("");
  const edit = useEdit();
  const actions = state === "open" && (
    <>
      <Button size="small" onClick={() => edit.mutate(() => ask("changeLock", "remove"))}>
        Remove the PIN
      </Button>
      <Button size="small" look="primary" onClick={() => edit.mutate(() => ask("changeLock", "close"))}>
        Lock
      </Button>
    </>
  );
  return (
    <Card title="Lock" actions={actions}>
      <p>{WORDS[state]}</p>
      {state !== "open" && (
        <form
          className="flex items-end gap-2"
          onSubmit={(event) => {
            event.preventDefault();
            edit.mutate(() => ask("changeLock", state === "none" ? "set" : "open", pin), {
              onSettled: () => setPin(""),
            });
          }}
        >
          <PasswordField label="PIN" value={pin} onChange={setPin} className="flex-1" />
          <Button type="submit" busy={edit.isPending} why={!pin && "Type the PIN first."}>
            {state === "none" ? "Lock" : "Unlock"}
          </Button>
        </form>
      )}
      <ProblemNote problem={problemOf(edit.error)} />
      {state === "none" && (
        <p className="text-muted text-xs">
          It does not stop someone who uses the browser's developer tools, another browser or the command line. A
          product on a shared ledger does.
        </p>
      )}
    </Card>
  );
}
