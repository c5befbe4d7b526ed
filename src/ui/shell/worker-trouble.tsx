import { useMutation } from "@tanstack/react-query";
import type { ReactNode } from "react";
import type { Problem } from "../../protocol/failure.ts";
import { Button } from "../controls/button.tsx";
import { ProblemNote } from "../controls/note.tsx";
import { mayCutWrites } from "../state/long-write.ts";
import { session, useModule } from "../state/module.ts";

const STALLED: Problem = {
  kind: "failed",
  message: "The console's worker does not answer.",
  advice: "If it is busy with a large file, wait. A restart ends what it is doing, and keeps the traffic log.",
};

export function WorkerTrouble(): ReactNode {
  const problem = useModule(({ crash, stalled }) => crash ?? (stalled ? STALLED : undefined));
  const restart = useMutation({
    mutationFn: async () => (await mayCutWrites("Restart")) && session.restart(),
  });
  return (
    <ProblemNote
      problem={problem}
      actions={
        <Button look="primary" busy={restart.isPending && problem !== STALLED} onClick={() => restart.mutate()}>
          Restart the worker
        </Button>
      }
    />
  );
}
