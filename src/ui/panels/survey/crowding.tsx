import type { ReactNode } from "react";
import type { ChannelLoad } from "../../../diagnostics/survey.ts";

const [FLOOR_DBM, TOP_DBM] = [-100, -30];

function share(dbm: number | undefined): number {
  return Math.max(1, Math.min(100, (100 * ((dbm ?? FLOOR_DBM) - FLOOR_DBM)) / (TOP_DBM - FLOOR_DBM)));
}

export function Crowding({
  loads,
  suggested,
}: {
  loads: readonly ChannelLoad[];
  suggested: number | undefined;
}): ReactNode {
  return (
    <ol aria-label="Power on each channel" className="grid grid-cols-13 gap-1 text-center text-[11px] tabular-nums">
      {loads.map(({ channel, networks, dbm }) => (
        <li key={channel} className="flex min-w-0 flex-col" title={`${networks} networks of its own`}>
          <span className="sr-only">
            Channel {channel}: {dbm === undefined ? "empty" : `${Math.round(dbm)} dBm`}, {networks} networks of its own
          </span>
          <div aria-hidden className="flex h-32 flex-col justify-end">
            <span className="@xl:inline hidden text-muted">{dbm === undefined ? "" : Math.round(dbm)}</span>
            <div
              style={{ height: `${share(dbm) * 0.85}%` }}
              className={`rounded-t-sm ${channel === suggested ? "bg-accent" : "bg-edge/60"}`}
            />
          </div>
          <span aria-hidden className={channel === suggested ? "font-bold text-accent underline" : ""}>
            {channel}
          </span>
        </li>
      ))}
    </ol>
  );
}
