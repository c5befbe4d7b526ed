import type { ReactNode } from "react";
import { harmless } from "../../protocol/text.ts";
import { dateAndTime } from "../../protocol/time-of-day.ts";
import { formatUnits } from "../../protocol/units.ts";
import type { SetupView } from "../../worker/station/api.ts";
import { Card } from "../controls/card.tsx";
import { Fact, Facts } from "../controls/facts.tsx";
import { Note } from "../controls/note.tsx";
import { LockCard } from "./lock-card.tsx";
import { ProfileText } from "./profile-text.tsx";
import { KeyFilesField, SecretColumnsField, SecretsCard } from "./secrets-card.tsx";

/** What the ledger has approved. Only its secrets are the station's to give. */
export function ProductSetup({ setup }: { setup: SetupView }): ReactNode {
  const { product, roster, why, settings } = setup;
  return (
    <div className="grid items-start gap-3 @4xl:grid-cols-[3fr_2fr]">
      <Card title={harmless(settings.product)}>
        {why && <Note tone="warn">{harmless(why)}</Note>}
        {product && (
          <>
            <Facts>
              <Fact name="Version">{product.version}</Fact>
              <Fact name="Published">{harmless(`${dateAndTime(product.publishedAt)}, by ${product.publishedBy}`)}</Fact>
              {roster && <Fact name="Roster">{harmless(`${roster.name}, ${formatUnits(roster.size)}`)}</Fact>}
            </Facts>
            <ProfileText
              text={setup.profile}
              readOnly
              errors={setup.errors}
              warnings={setup.warnings}
              onChange={() => {}}
            />
          </>
        )}
        <p className="text-muted">Only an admin of the ledger can change a product. Choose another one under Run.</p>
      </Card>
      <div className="flex min-w-0 flex-col gap-3">
        <SecretsCard setup={setup} />
        <Card title="Secret files">
          <p className="text-muted">
            The ledger keeps no private key and no secret column. If the product has any, give them here.
          </p>
          <KeyFilesField />
          <SecretColumnsField />
        </Card>
        <LockCard setup={setup} />
      </div>
    </div>
  );
}
