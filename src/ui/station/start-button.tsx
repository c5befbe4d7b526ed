import { OctagonX, Play, Square } from "lucide-react";
import type { ReactNode } from "react";
import { harmless } from "../../protocol/text.ts";
import { describeFinding } from "../../provisioning/findings.ts";
import type { SetupView } from "../../worker/station/api.ts";
import { Button } from "../controls/button.tsx";
import { confirm } from "../controls/confirm.tsx";
import { Note } from "../controls/note.tsx";
import { allowCopy, useBackupStatus } from "./backup-state.ts";
import { askRun, startRun, useRun } from "./station-state.ts";

interface StartButtonProps {
  setup: SetupView;
  whyNot: string | undefined;
  onStart(): void;
}

/** Starts the station, and then stops it. */
export function StartButton({ setup, whyNot, onStart }: StartButtonProps): ReactNode {
  const { active, phase } = useRun();
  const { settings, name = "", ledger } = setup;
  const backup = useBackupStatus(setup).data;
  const isNamed = settings.operator.trim() && (ledger === "shared" || settings.station.trim());

  async function start(): Promise<void> {
    const body = (
      <div className="flex flex-col gap-2">
        <p>
          {settings.simulated
            ? "Simulated units will use up serials of the shared ledger, and no real unit can have those afterwards."
            : `Every unit on a port that this site may use will be written with "${harmless(name)}", and so will each unit that is plugged in later.`}
        </p>
        {setup.warnings.map(describeFinding).map((warning) => (
          <Note key={warning} tone="warn">
            {warning}
          </Note>
        ))}
      </div>
    );
    if (ledger !== "practice" && !(await confirm({ title: "Start the station?", body, action: "Start" }))) return;
    onStart();
    if (ledger === "own") await allowCopy(backup);
    await startRun();
  }

  return (
    <>
      {!active && (
        <Button
          look="primary"
          icon={Play}
          why={whyNot ?? (!isNamed && "Name the operator and the station first.")}
          onClick={start}
        >
          Start
        </Button>
      )}
      {active && phase !== "stopping" && (
        <Button icon={Square} busy={phase === "stopped"} onClick={() => askRun("stop")}>
          Stop
        </Button>
      )}
      {/* It takes the place of Stop, so the second half of a double click must not press it. */}
      {active && phase === "stopping" && (
        <Button look="danger" icon={OctagonX} onClick={({ detail }) => detail < 2 && askRun("abort")}>
          Abort the busy units
        </Button>
      )}
    </>
  );
}
