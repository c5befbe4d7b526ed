import { RefreshCw, RotateCcw, Wifi } from "lucide-react";
import type { ReactNode } from "react";
import { report } from "../../../device/report.ts";
import { isErasedMac, NO_ADDRESS } from "../../../protocol/address.ts";
import { hexNumber } from "../../../protocol/bytes.ts";
import { Button } from "../../controls/button.tsx";
import { Card } from "../../controls/card.tsx";
import { confirm } from "../../controls/confirm.tsx";
import { Fact, Facts } from "../../controls/facts.tsx";
import { Note, ProblemNote } from "../../controls/note.tsx";
import { Panel } from "../../controls/panel.tsx";
import { describeLine } from "../../first-screen/port-settings.tsx";
import { useModule, useWhyOffline } from "../../state/module.ts";
import { useProcedure } from "../../state/procedure.ts";
import { hrefOf } from "../../state/route.ts";
import { Inventory } from "./inventory.tsx";

const RESET_QUESTION = {
  title: "Reset the module?",
  body: "It leaves its network and closes its sockets. Private keys and all else in RAM are lost, with any evidence of a fault.",
  action: "Reset",
};

function orNone(address: string | null): string | null {
  return address === NO_ADDRESS ? "none" : address;
}

export default function OverviewPanel(): ReactNode {
  const { mirror, link } = useModule();
  const offline = useWhyOffline();
  const refresh = useProcedure("refresh");
  const reset = useProcedure("reset");
  const state = report(mirror);
  const { model, mac, sdk, firmware, wifi, ip } = state;
  const { lastException } = mirror.identity;
  const dns = ip.dns.filter((server) => server !== NO_ADDRESS);
  const actions = (
    <>
      <Button icon={RefreshCw} busy={refresh.running} why={offline} onClick={() => refresh.run(undefined)}>
        Read again
      </Button>
      <Button
        icon={RotateCcw}
        busy={reset.running}
        why={offline}
        onClick={async () => (await confirm(RESET_QUESTION)) && reset.run(undefined)}
      >
        Reset
      </Button>
    </>
  );
  return (
    <Panel title="Overview" actions={actions}>
      <ProblemNote problem={reset.problem ?? refresh.problem} />
      {model === "WF121" && (
        <Note tone="warn">
          This is a WF121, the WGM110's older sibling. Wi-Fi works alike, but it is sent no certificate, SD card or util
          command: it would take them for others.
        </Note>
      )}
      {mac && isErasedMac(mac) && (
        <Note tone="warn">
          The MAC ends in ff:ff:ff, so this module's flash was fully erased. Give it its own MAC again before it shares
          a network with another like it.
        </Note>
      )}
      {lastException && (
        <Note tone="warn">
          The firmware crashed at {hexNumber(lastException.address, 8)} (exception type {lastException.type}) and
          restarted. Check its script and its power supply.
        </Note>
      )}
      <div className="grid @2xl:grid-cols-2 gap-3">
        <Card title="Module">
          <Facts>
            <Fact name="Model">{model && `${model}${sdk ? `, SDK ${sdk}` : ""}`}</Fact>
            <Fact name="MAC" mono>
              {mac}
            </Fact>
            <Fact name="Firmware">
              {firmware ? (
                `${firmware.version} ${firmware.revision ?? ""}`
              ) : (
                <span className="text-muted italic">unknown until the module is reset</span>
              )}
            </Fact>
            <Fact name="Port">{link.target?.kind === "serial" ? link.target.label : "Simulator"}</Fact>
            <Fact name="Line" mono>
              {link.line && describeLine(link.line)}
            </Fact>
          </Facts>
        </Card>
        <Card
          title="Network"
          actions={
            <Button
              look={wifi.address ? "plain" : "primary"}
              size="small"
              icon={Wifi}
              onClick={() => location.assign(hrefOf("wifi"))}
            >
              {wifi.address ? "Wi-Fi settings" : "Join a network"}
            </Button>
          }
        >
          <Facts>
            <Fact name="Wi-Fi">{wifi.summary}</Fact>
            <Fact name="Address" mono>
              {ip.address && `${orNone(ip.address)} (${ip.dhcp ? "DHCP" : "fixed"})`}
            </Fact>
            <Fact name="Mask" mono>
              {orNone(ip.netmask)}
            </Fact>
            <Fact name="Gateway" mono>
              {orNone(ip.gateway)}
            </Fact>
            <Fact name="DNS" mono>
              {dns.includes(null) ? null : dns.join(", ") || "none"}
            </Fact>
          </Facts>
        </Card>
        <Inventory state={state} />
      </div>
    </Panel>
  );
}
