import { Download } from "lucide-react";
import { type ReactNode, useEffect, useRef, useState } from "react";
import { type Backup, formatBackup, secretsNote } from "../../../device/stored-keys/backup.ts";
import { Button } from "../../controls/button.tsx";
import { Card } from "../../controls/card.tsx";
import { CheckField } from "../../controls/fields.tsx";
import { saveFile } from "../../controls/files.ts";
import { Note, ProblemNote } from "../../controls/note.tsx";
import { useProcedure } from "../../state/procedure.ts";

export function BackupCard({ why }: { why: string | false }): ReactNode {
  const { run, dismiss, output, running, problem } = useProcedure("backUpStore");
  const [secrets, setSecrets] = useState(false);
  const [saved, setSaved] = useState<{ text: string; warns: boolean }>();
  const handedOver = useRef<Backup>(undefined);

  useEffect(() => {
    if (!output || output === handedOver.current) return;
    handedOver.current = output;
    const name = `wgm-settings-${output.mac?.replaceAll(":", "") ?? "module"}-${output.created.slice(0, 10)}.json`;
    saveFile(name, formatBackup(output));
    setSaved({
      text: `Saved ${name}. ${secretsNote(output)}`,
      warns: output.secretsIncluded || output.secretsLeftOut.length > 0,
    });
    dismiss();
  }, [output, dismiss]);

  return (
    <Card title="Back up">
      <CheckField
        label="Include passwords"
        hint="Anyone who has the file can read them."
        checked={secrets}
        onChange={setSecrets}
      />
      <ProblemNote problem={problem} />
      {saved && !running && !problem && <Note tone={saved.warns ? "warn" : "good"}>{saved.text}</Note>}
      <Button icon={Download} className="self-start" busy={running} why={why} onClick={() => run({ secrets })}>
        Save a backup
      </Button>
    </Card>
  );
}
