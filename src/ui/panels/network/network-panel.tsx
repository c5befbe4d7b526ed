import type { ReactNode } from "react";
import { activeAddress } from "../../../device/wifi/status.ts";
import { Note } from "../../controls/note.tsx";
import { Panel } from "../../controls/panel.tsx";
import { useMirror } from "../../state/module.ts";
import { UnsyncedNote } from "../system/unsynced-note.tsx";
import { AddressCard } from "./address-card.tsx";
import { DnsCard } from "./dns-card.tsx";
import { LookUpCard } from "./look-up-card.tsx";
import { MdnsCard } from "./mdns-card.tsx";
import { MulticastCard } from "./multicast-card.tsx";
import { ServicesCard } from "./services-card.tsx";

export default function NetworkPanel(): ReactNode {
  const address = useMirror(activeAddress);
  const radioIsKnown = useMirror(({ radio }) => radio.power !== undefined);
  return (
    <Panel title="Network">
      <UnsyncedNote what="The addresses" />
      {!address && radioIsKnown && (
        <Note>The module is not on a network. Settings can be made now, but look-ups and mDNS need a network.</Note>
      )}
      <div className="grid @3xl:grid-cols-2 items-start gap-3">
        <div className="@container flex min-w-0 flex-col gap-3">
          <AddressCard />
          <DnsCard />
          <MulticastCard />
        </div>
        <div className="@container flex min-w-0 flex-col gap-3">
          <LookUpCard />
          <MdnsCard />
          <ServicesCard />
        </div>
      </div>
    </Panel>
  );
}
