import type { ReactNode } from "react";
import type { Transfer } from "../../device/job.ts";
import { formatSize } from "../../protocol/units.ts";
import { Button } from "./button.tsx";

interface ProgressBarProps {
  label: string;
  /** Without it, the bar shows only that work is going on. */
  progress: Transfer | undefined;
  /** Stands after the amounts. */
  detail?: ReactNode;
  onCancel?: () => void;
}

export function ProgressBar({ label, progress, detail, onCancel }: ProgressBarProps): ReactNode {
  return (
    <div className="flex items-end gap-3">
      <div className="flex min-w-0 flex-1 flex-col gap-1">
        <div className="flex flex-wrap justify-between gap-x-3 text-xs">
          <span className="wrap-anywhere font-medium">{label}</span>
          <span className="text-muted tabular-nums">
            {progress && `${formatSize(progress.done)} of ${formatSize(progress.total)}`} {detail}
          </span>
        </div>
        <progress
          aria-label={label}
          value={progress?.done}
          max={progress?.total}
          className="h-2 w-full overflow-hidden rounded-full indeterminate:[&::-webkit-progress-bar]:bg-[repeating-linear-gradient(-45deg,var(--color-accent)_0_3px,transparent_3px_9px)] [&::-moz-progress-bar]:bg-accent [&::-webkit-progress-bar]:bg-raised [&::-webkit-progress-value]:bg-accent"
        />
      </div>
      {onCancel && (
        <Button size="small" onClick={onCancel}>
          Cancel
        </Button>
      )}
    </div>
  );
}
