import type { ReactNode } from "react";
import { carriesLink } from "../../../device/hardware/link-uart.ts";
import { describeUart, sameRate, UART_IDS, type UartSettings } from "../../../device/hardware/uart-settings.ts";
import { DEFAULT_LINE, USUAL_BAUD_RATES } from "../../../link/transport.ts";
import { integer } from "../../../protocol/readers.ts";
import { Badge } from "../../controls/badge.tsx";
import { Button } from "../../controls/button.tsx";
import { Card } from "../../controls/card.tsx";
import { Fact, Facts } from "../../controls/facts.tsx";
import { SelectField, TextField } from "../../controls/fields.tsx";
import { useForm } from "../../controls/form.ts";
import { ProblemNote } from "../../controls/note.tsx";
import { useDraft } from "../../state/draft.ts";
import { useModule, useWhyOffline } from "../../state/module.ts";
import { useProcedure } from "../../state/procedure.ts";
import { NumberSelect } from "./number-select.tsx";

type Framing = Omit<UartSettings, "rate">;

const PARITIES = [
  ["none", "None"],
  ["even", "Even"],
  ["odd", "Odd"],
] as const;
const FLOWS = [
  ["none", "None"],
  ["RTS/CTS", "RTS/CTS"],
  ["RTS", "RTS only"],
] as const;

export function UartCard(): ReactNode {
  const mirror = useModule((state) => state.mirror);
  const serialSettings = useModule((state) => state.link.serialSettings) ?? DEFAULT_LINE;
  const offline = useWhyOffline();
  const read = useProcedure("readUart", "uart");
  const configure = useProcedure("configureUart", "uart");
  const [id, setId] = useDraft("peripherals uart card id", 0);
  const [edits, setEdits] = useDraft<Partial<Framing>>("peripherals uart card edits", {});
  const known = mirror.hardware.uarts?.[id];
  const ours = carriesLink(mirror, serialSettings, id);
  const { parity, stopBits } = ours === "no" ? DEFAULT_LINE : serialSettings;
  const flow = ours !== "no" && serialSettings.rtscts ? "RTS/CTS" : "none";
  const framing: Framing = { dataBits: 8, parity, stopBits, flow, ...known, ...edits };
  const present = known?.rate ?? serialSettings.baudRate;
  const nominal = USUAL_BAUD_RATES.find((rate) => sameRate(rate, present)) ?? present;
  const form = useForm("peripherals uart card", {
    rate: { label: "Baud rate", read: integer(9600, 6_000_000), initial: String(nominal) },
  });
  const edit = (change: Partial<Framing>): void => setEdits({ ...edits, ...change });
  const unfollowable = ours !== "no" && framing.dataBits !== 8 && "The console's own link needs 8 data bits.";

  function choose(next: number): void {
    setId(next);
    setEdits({});
    form.reset();
  }

  async function apply({ rate }: { rate: number }): Promise<void> {
    if (await configure.run({ ...framing, rate, id })) choose(id);
  }

  return (
    <Card
      title="UART"
      actions={
        <Button size="small" why={offline ?? (read.running && "The UART is busy.")} onClick={() => read.run(id)}>
          Read UART {id}
        </Button>
      }
    >
      <Facts>
        {UART_IDS.map((each) => {
          const settings = mirror.hardware.uarts?.[each];
          const link = carriesLink(mirror, serialSettings, each);
          return (
            <Fact key={each} name={`UART ${each}`} mono>
              {settings ? describeUart(settings) : <span className="font-sans text-muted italic">not read</span>}{" "}
              {link !== "no" && <Badge>{link === "yes" ? "this link" : "may be this link"}</Badge>}
            </Fact>
          );
        })}
      </Facts>
      <form className="grid grid-cols-3 items-start gap-2" onSubmit={form.submit(apply)}>
        <NumberSelect label="Which" among={UART_IDS} value={id} onChange={choose} />
        <TextField {...form.field("rate")} mono />
        <SelectField label="Flow control" value={framing.flow} options={FLOWS} onChange={(flow) => edit({ flow })} />
        <NumberSelect
          label="Data bits"
          among={[8, 9]}
          value={framing.dataBits}
          onChange={(dataBits) => edit({ dataBits })}
        />
        <SelectField label="Parity" value={framing.parity} options={PARITIES} onChange={(parity) => edit({ parity })} />
        <NumberSelect
          label="Stop bits"
          among={[1, 2]}
          value={framing.stopBits}
          onChange={(stopBits) => edit({ stopBits })}
        />
        <Button type="submit" busy={configure.running} why={offline ?? unfollowable}>
          Apply
        </Button>
      </form>
      <ProblemNote problem={configure.problem} />
      <p className="text-muted text-xs">
        A UART reports its true rate, such as 115384 for 115200. A reset undoes any change.
      </p>
    </Card>
  );
}
