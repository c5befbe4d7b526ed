import type { ReactNode } from "react";
import { Button } from "../controls/button.tsx";
import { session, useModule } from "../state/module.ts";
import { hrefOf } from "../state/route.ts";

function recover(): void {
  location.assign(hrefOf("firmware"));
  session.openUnanswered();
}

/** Offered when a port opens but nothing answers, which is how a module in its bootloader looks. */
export function RecoverButton(): ReactNode {
  const silent = useModule(({ link }) => link.problem?.kind === "silent");
  return silent && <Button onClick={recover}>Recover its firmware</Button>;
}
