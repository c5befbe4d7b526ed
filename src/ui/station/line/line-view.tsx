import type { ReactNode } from "react";
import type { SetupView } from "../../../worker/station/api.ts";
import { Card } from "../../controls/card.tsx";
import { ExportButtons } from "../export-buttons.tsx";
import { ElsewhereCard } from "./elsewhere-card.tsx";
import { FiguresCards } from "./figures-cards.tsx";
import { ImportCard } from "./import-card.tsx";
import { MembershipCard } from "./membership-card.tsx";
import { ProductsCard } from "./products-card.tsx";
import { RostersCard } from "./rosters-card.tsx";
import { TokensCard } from "./tokens-card.tsx";
import { UnitCard } from "./unit-card.tsx";
import { WebhookCard } from "./webhook-card.tsx";

const ALONE = "mx-auto mt-[8vh] w-full max-w-xl";
const COLUMN = "flex min-w-0 flex-col gap-3";

export function LineView({ setup }: { setup: SetupView }): ReactNode {
  const { line } = setup;
  if (!line.served) return <ElsewhereCard className={ALONE} />;
  if (!line.station && !line.admin) return <MembershipCard line={line} className={ALONE} />;
  const isAdmin = Boolean(line.admin);
  return (
    <div key={`${line.station} ${line.admin}`} className="grid items-start gap-3 @5xl:grid-cols-[2fr_1fr]">
      <div className={COLUMN}>
        <FiguresCards isAdmin={isAdmin} />
        <ProductsCard setup={setup} />
        <UnitCard />
      </div>
      <div className={COLUMN}>
        <MembershipCard line={line} />
        {isAdmin && <TokensCard />}
        <RostersCard isAdmin={isAdmin} own={setup.roster?.name} />
        <Card title="Export">
          <ExportButtons ledger="shared" filter={{}} />
        </Card>
        {isAdmin && <ImportCard />}
        {isAdmin && <WebhookCard />}
      </div>
    </div>
  );
}
