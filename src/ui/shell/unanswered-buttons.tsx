import type { ReactNode } from "react";
import { create } from "zustand";
import { Button } from "../controls/button.tsx";
import { session, useModule } from "../state/module.ts";
import { hrefOf } from "../state/route.ts";

/** Asks the health panel to start as soon as it can. */
export const useCheckWanted = create<boolean>(() => false);

function openAt(panel: string): void {
  location.assign(hrefOf(panel));
  useCheckWanted.setState(panel === "health");
  session.openUnanswered();
}

/** Offered when a port opens but nothing answers, which is also how a module in its bootloader looks. */
export function UnansweredButtons(): ReactNode {
  const silent = useModule(({ link }) => link.problem?.kind === "silent");
  if (!silent) return null;
  return (
    <>
      <Button onClick={() => openAt("health")}>Find the cause</Button>
      <Button onClick={() => openAt("firmware")}>Recover its firmware</Button>
    </>
  );
}
