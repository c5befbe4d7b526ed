import type { ReactNode } from "react";
import type { StoredKeys } from "../../../device/stored-keys/state.ts";
import { NO_BYTES } from "../../../protocol/bytes.ts";
import { FIRST_USER_KEY, PS_CAPACITY, psSpaceUsed } from "../../../protocol/ps-keys.ts";

export function SpaceBar({ keys }: { keys: StoredKeys }): ReactNode {
  const usedBy = (users: boolean): number =>
    psSpaceUsed(
      Object.entries(keys).flatMap(([key, value]) =>
        Number(key) >= FIRST_USER_KEY === users ? [value ?? NO_BYTES] : [],
      ),
    );
  const [system, user] = [usedBy(false), usedBy(true)];
  return (
    <div className="flex flex-col gap-1 text-xs">
      <div className="flex flex-wrap justify-between gap-x-3">
        <span className="font-medium">
          About {system + user} of {PS_CAPACITY} bytes used
        </span>
        <span className="text-muted">
          system {system}, user {user}
        </span>
      </div>
      <div aria-hidden className="flex h-2 gap-px overflow-hidden rounded-full bg-raised">
        <div className="bg-edge" style={{ width: `${(100 * system) / PS_CAPACITY}%` }} />
        <div className="bg-accent" style={{ width: `${(100 * user) / PS_CAPACITY}%` }} />
      </div>
    </div>
  );
}
