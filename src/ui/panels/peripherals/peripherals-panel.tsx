import type { ReactNode } from "react";
import { Panel } from "../../controls/panel.tsx";
import { AdcCard } from "./adc-card.tsx";
import { ClockCard } from "./clock-card.tsx";
import { I2cCard } from "./i2c-card.tsx";
import { PwmCard } from "./pwm-card.tsx";
import { SpiCard } from "./spi-card.tsx";
import { TimersCard } from "./timers-card.tsx";
import { UartCard } from "./uart-card.tsx";

export default function PeripheralsPanel(): ReactNode {
  return (
    <Panel title="Peripherals">
      <div className="grid @3xl:grid-cols-2 items-start gap-3">
        <AdcCard />
        <div className="flex min-w-0 flex-col gap-3">
          <PwmCard />
          <TimersCard />
          <ClockCard />
        </div>
        <div className="flex min-w-0 flex-col gap-3">
          <I2cCard />
          <SpiCard />
          <UartCard />
        </div>
      </div>
    </Panel>
  );
}
