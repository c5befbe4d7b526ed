import { useMutation } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { harmless } from "../../protocol/text.ts";
import type { SetupView } from "../../worker/station/api.ts";
import { Button } from "../controls/button.tsx";
import { TextField } from "../controls/fields.tsx";
import { Modal } from "../controls/modal.tsx";
import { Note, ProblemNote } from "../controls/note.tsx";
import { useDraft } from "../state/draft.ts";
import type { ProfileDraft } from "./profile-draft.ts";
import { ask, problemOf, useWhyLocked } from "./station-state.ts";

/** Offers to convert a sound profile of version 1, and afterwards says what has changed. */
export function ConvertProfile({ setup, draft }: { setup: SetupView; draft: ProfileDraft }): ReactNode {
  const why = useWhyLocked();
  const [form, setForm] = useDraft<{ product: string; ledger: string }>("station convert profile form");
  const conversion = useMutation({
    mutationFn: ({ product, ledger }: NonNullable<typeof form>) => ask("convertProfile", draft.text, product, ledger),
    onSuccess({ text }) {
      draft.type(text);
      setForm(undefined);
    },
  });

  function open(): void {
    conversion.reset();
    setForm({ product: setup.name ?? "", ledger: "" });
  }

  if (conversion.data?.text === draft.text)
    return (
      <Note>
        {[...conversion.data.notes, "Save the profile to keep it as a file."].map((note) => (
          <p key={note}>{harmless(note)}</p>
        ))}
      </Note>
    );
  if (setup.version !== 1) return null;
  return (
    <div className="flex flex-wrap items-center gap-2 text-muted text-xs">
      <span className="flex-1 basis-48">
        Version 2 ties a profile to its product and its ledger, and has more fields.
      </span>
      <Button size="small" why={why} onClick={open}>
        Convert to version 2
      </Button>
      {form && (
        <Modal label="Convert to version 2" onClose={() => setForm(undefined)}>
          <form
            className="flex flex-col gap-3 p-4 text-sm"
            onSubmit={(event) => {
              event.preventDefault();
              conversion.mutate(form);
            }}
          >
            <h2 className="font-semibold text-base">Convert to version 2</h2>
            <p>The new fields are added to the text. Your comments and layout stay as they are.</p>
            <TextField label="Product" value={form.product} onChange={(product) => setForm({ ...form, product })} />
            <TextField
              label="Ledger id"
              mono
              hint="Leave it empty for the ledger that this station uses for real units. The profile will run only with that ledger."
              value={form.ledger}
              onChange={(ledger) => setForm({ ...form, ledger })}
            />
            <ProblemNote problem={problemOf(conversion.error)} />
            <div className="flex justify-end gap-2">
              <Button onClick={() => setForm(undefined)}>Cancel</Button>
              <Button type="submit" look="primary" busy={conversion.isPending}>
                Convert
              </Button>
            </div>
          </form>
        </Modal>
      )}
    </div>
  );
}
