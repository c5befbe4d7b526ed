import type { ReactNode } from "react";
import { Button } from "../../controls/button.tsx";

interface StartButtonsProps {
  job: { running: boolean; cancel(): void };
  why: string | false | undefined;
  children: string;
}

/** A form's submit button, and Cancel while its job runs. */
export function StartButtons({ job, why, children }: StartButtonsProps): ReactNode {
  return (
    <div className="flex gap-2">
      <Button type="submit" look="primary" busy={job.running} why={!job.running && why}>
        {children}
      </Button>
      {job.running && <Button onClick={job.cancel}>Cancel</Button>}
    </div>
  );
}
