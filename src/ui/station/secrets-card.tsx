import { type ReactNode, useState } from "react";
import { harmless } from "../../protocol/text.ts";
import type { SetupView } from "../../worker/station/api.ts";
import { Button } from "../controls/button.tsx";
import { Card } from "../controls/card.tsx";
import { PasswordField } from "../controls/fields.tsx";
import { FileDrop } from "../controls/file-drop.tsx";
import { ProblemNote } from "../controls/note.tsx";
import { RosterFile, useChosenRoster } from "./roster-file.tsx";
import { ask, problemOf, useEdit, useWhyBusy } from "./station-state.ts";

function SecretField({ name, given }: { name: string; given: boolean }): ReactNode {
  const [value, setValue] = useState("");
  const why = useWhyBusy();
  const edit = useEdit();
  return (
    <form
      className="flex items-start gap-2"
      onSubmit={(event) => {
        event.preventDefault();
        edit.mutate(() => ask("setSecret", name, value), { onSuccess: () => setValue("") });
      }}
    >
      <PasswordField
        label={name}
        value={value}
        onChange={setValue}
        hint={given ? "Given. It is kept until the page is closed or reloaded." : "Not given yet."}
        error={problemOf(edit.error)?.message}
        className="flex-1"
      />
      <Button type="submit" className="mt-5" why={why ?? (!value && "Type the secret first.")}>
        Use
      </Button>
    </form>
  );
}

export function SecretsCard({ setup: { secrets } }: { setup: SetupView }): ReactNode {
  if (secrets.length === 0) return null;
  return (
    <Card title="Secrets">
      {secrets.map((secret) => (
        <SecretField key={secret.name} {...secret} />
      ))}
    </Card>
  );
}

/** Takes the roster's file for its secret columns. An operator may do that while the setup is locked. */
export function SecretColumnsField(): ReactNode {
  const [edit, why] = [useEdit(), useWhyBusy()];
  const { chosen, onChoose } = useChosenRoster(edit, "resupplyRoster");
  return (
    <>
      <RosterFile chosen={chosen} why={why} onChoose={onChoose} />
      <ProblemNote problem={problemOf(edit.error)} />
    </>
  );
}

export function KeyFilesField(): ReactNode {
  const [edit, why] = [useEdit(), useWhyBusy()];
  return (
    <>
      <FileDrop
        label="Choose or drop the key files"
        multiple
        small
        why={why}
        onFiles={(files) => edit.mutate(() => ask("resupplyFiles", files))}
      />
      <ProblemNote problem={problemOf(edit.error)} />
    </>
  );
}

export function isAnythingMissing({ missing: { secrets, files, roster } }: SetupView): boolean {
  return secrets.length + files.length > 0 || roster !== undefined;
}

/** Asks for just what the browser has not kept. */
export function MissingCard({ setup: { missing } }: { setup: SetupView }): ReactNode {
  const { secrets, files, roster } = missing;
  return (
    <Card title="The station needs these before it can start" className="max-w-2xl">
      <p className="text-muted">The browser never keeps secrets, so it asks for them after each reload.</p>
      {secrets.map((name) => (
        <SecretField key={name} name={name} given={false} />
      ))}
      {roster && (
        <>
          <p>{harmless(`Choose ${roster.name} again, for its secret columns: ${roster.columns.join(", ")}.`)}</p>
          <SecretColumnsField />
        </>
      )}
      {files.length > 0 && (
        <>
          <p className="wrap-anywhere">{harmless(`Choose these files: ${files.join(", ")}.`)}</p>
          <KeyFilesField />
        </>
      )}
    </Card>
  );
}
