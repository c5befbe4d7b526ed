import { FlaskConical } from "lucide-react";
import type { ReactNode } from "react";
import type { SetupView } from "../../worker/station/api.ts";
import { Button } from "../controls/button.tsx";
import { confirm } from "../controls/confirm.tsx";
import { ProblemNote } from "../controls/note.tsx";
import { hrefOf } from "../state/route.ts";
import { ask, problemOf, startRun, useEdit, useWhyLocked } from "./station-state.ts";

export function ExampleButton({ setup }: { setup: SetupView }): ReactNode {
  const edit = useEdit();
  const isEmpty = !setup.profile.trim() && !setup.roster;

  async function tryExample(): Promise<void> {
    const body =
      "The example replaces the profile, its files and the roster, and empties the practice ledger. The real ledger stays as it is.";
    if (!isEmpty && !(await confirm({ title: "Replace the setup?", body, action: "Replace" }))) return;
    if (!(await edit.mutateAsync(() => ask("loadExample")).catch(() => undefined))) return;
    location.assign(hrefOf("station"));
    await startRun();
  }

  return (
    <>
      <Button
        look={isEmpty ? "primary" : "plain"}
        icon={FlaskConical}
        why={useWhyLocked()}
        busy={edit.isPending}
        onClick={tryExample}
      >
        Try the example
      </Button>
      <ProblemNote problem={problemOf(edit.error)} />
    </>
  );
}
