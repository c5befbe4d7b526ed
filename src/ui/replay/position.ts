import { create } from "zustand";
import { session } from "../state/module.ts";

/** How many frames of the open capture have passed. Undefined until it is moved: the end. */
export const usePosition = create<{
  position?: number /** The frame still to be shown in the drawer. */;
  toReveal?: number;
}>(() => ({}));

let seeking = false;

/** A slider moves faster than a state can be looked up, so the positions in between are left out. */
async function follow(): Promise<void> {
  if (seeking) return;
  seeking = true;
  let sent: number | undefined;
  for (
    let { position } = usePosition.getState();
    position !== undefined && position !== sent;
    { position } = usePosition.getState()
  ) {
    sent = position;
    await session.seek(position);
  }
  seeking = false;
}

export function moveTo(position: number): void {
  usePosition.setState({ position, toReveal: position });
  follow();
}
