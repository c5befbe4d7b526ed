import { type ReactNode, useState } from "react";
import type { Reply } from "../../../device/http/reply.ts";
import { Panel } from "../../controls/panel.tsx";
import { useModule } from "../../state/module.ts";
import { VisitorCard } from "../simulator/lan-world.tsx";
import { PathsCard } from "./paths-card.tsx";
import { ReplyCard } from "./reply-card.tsx";
import { RequestsCard } from "./requests-card.tsx";
import { SavedCard } from "./saved-card.tsx";
import { ServerCard } from "./server-card.tsx";

const FIRST_REPLY: Reply = {
  method: "any",
  path: "/*",
  status: "200 OK",
  headers: "Content-Type: text/plain; charset=utf-8",
  body: "",
};

export default function HttpPanel(): ReactNode {
  const simulated = useModule((state) => state.link.target?.kind === "simulator");
  const [draft, setDraft] = useState({ reply: FIRST_REPLY, key: 0 });
  return (
    <Panel title="HTTP server">
      <div className="grid @3xl:grid-cols-[22rem_minmax(0,1fr)] items-start gap-3">
        <div className="flex min-w-0 flex-col gap-3">
          <ServerCard />
          <PathsCard />
          <SavedCard onOpen={(reply) => setDraft({ reply, key: draft.key + 1 })} />
          {simulated && <VisitorCard />}
        </div>
        {/* The reply comes first, so that its buttons do not move when a request arrives. */}
        <div className="@container flex min-w-0 flex-col gap-3">
          <ReplyCard key={draft.key} initial={draft.reply} />
          <RequestsCard />
        </div>
      </div>
    </Panel>
  );
}
