import { type ReactNode, useState } from "react";
import { harmless } from "../../protocol/text.ts";
import type { RosterChoice } from "../../provisioning/roster/read-roster.ts";
import type { RosterChoices } from "../../worker/station/api.ts";
import { SelectField } from "../controls/fields.tsx";
import { FileDrop } from "../controls/file-drop.tsx";
import { CodePageField } from "./code-page-field.tsx";
import { ask, type useEdit } from "./station-state.ts";

type ChosenFile = RosterChoice & RosterChoices & { file: File };

interface RosterFileProps {
  chosen: ChosenFile | undefined;
  why: string | undefined;
  onChoose(chosen: ChosenFile): void;
}

/** Remembers the chosen file, and has the worker read it again with each choice of a sheet or a code page. */
export function useChosenRoster(
  edit: ReturnType<typeof useEdit>,
  action: "loadRoster" | "resupplyRoster",
): Omit<RosterFileProps, "why"> & { forget(): void } {
  const [chosen, setChosen] = useState<ChosenFile>();

  function onChoose(next: ChosenFile): void {
    const { file, sheet, encoding } = next;
    setChosen(file === chosen?.file ? next : undefined);
    edit.mutate(async () => {
      // First, so that there is a choice even if the file is refused.
      if (file !== chosen?.file) setChosen({ file, ...(await ask("rosterChoices", file)) });
      return ask(action, { file, sheet, encoding });
    });
  }

  return { chosen, onChoose, forget: () => setChosen(undefined) };
}

/** Takes a roster's file, and then offers the choice of its sheet or its code page. */
export function RosterFile({ chosen, why, onChoose }: RosterFileProps): ReactNode {
  const name = harmless(chosen?.file.name ?? "");
  return (
    <>
      <FileDrop takes={["roster"]} label="Choose or drop a roster" why={why} onFiles={([file]) => onChoose({ file })} />
      {chosen && (chosen.sample || (chosen.sheets?.length ?? 0) > 1) && (
        <fieldset disabled={Boolean(why)} className="wrap-anywhere min-w-0">
          {chosen.sheets && (
            <SelectField
              label={`Sheet of ${name}`}
              value={chosen.sheet ?? ""}
              options={[
                ["", "The one with a serial column"],
                ...chosen.sheets.map((sheet) => [sheet, harmless(sheet)] as const),
              ]}
              onChange={(sheet) => onChoose({ ...chosen, sheet })}
            />
          )}
          {chosen.sample && (
            <CodePageField
              fileName={chosen.file.name}
              sample={chosen.sample}
              value={chosen.encoding}
              onChange={(encoding) => onChoose({ ...chosen, encoding })}
            />
          )}
        </fieldset>
      )}
    </>
  );
}
