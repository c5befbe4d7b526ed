import { useMutation } from "@tanstack/react-query";
import { Download } from "lucide-react";
import type { ReactNode } from "react";
import { Button } from "../controls/button.tsx";
import { saveFile, stampedName } from "../controls/files.ts";
import { session, useModule } from "../state/module.ts";

async function save(): Promise<void> {
  saveFile(
    stampedName("capture", useModule.getState().mirror.identity.mac, "pcapng"),
    await session.run("captureFile", undefined),
  );
}

export function SaveButton(): ReactNode {
  const { mutate, isPending, error } = useMutation({ mutationFn: save });
  return (
    <>
      <Button
        look="quiet"
        size="small"
        icon={Download}
        aria-label="Save a capture, without passwords"
        busy={isPending}
        onClick={() => mutate()}
      />
      {error && (
        <span role="alert" className="text-bad text-xs">
          {error.message}
        </span>
      )}
    </>
  );
}
