import { type ReactNode, useState } from "react";
import { harmless } from "../../../protocol/text.ts";
import { dateAndTime } from "../../../protocol/time-of-day.ts";
import type { Published } from "../../../provisioning/ledger-client/answers.ts";
import type { ProductFacts } from "../../../provisioning/ledger-client/catalogue.ts";
import { consequenceOfWithdrawing, describePublished } from "../../../provisioning/ledger-client/wording.ts";
import type { SetupView } from "../../../worker/station/api.ts";
import { Button } from "../../controls/button.tsx";
import { Card, Empty } from "../../controls/card.tsx";
import { confirm } from "../../controls/confirm.tsx";
import { TextField } from "../../controls/fields.tsx";
import { Note, ProblemNote } from "../../controls/note.tsx";
import { type Column, Table } from "../../controls/table.tsx";
import { useDraft } from "../../state/draft.ts";
import { askLine, problemOf, useChange } from "../station-state.ts";
import { call, useCall } from "./calls.ts";
import { ReplacesField } from "./rosters-card.tsx";

function PublishForm({ setup }: { setup: SetupView }): ReactNode {
  const [name, setName] = useDraft("station product name", "");
  const [replaces, setReplaces] = useState("");
  const change = useChange<Published>();
  const why = setup.settings.product ? "Choose this station's own profile under Run first." : setup.why;

  async function publish(reinstate: boolean): Promise<void> {
    const body = `Every station of this product will change over to "${setup.name}", and can use the rows of ${setup.roster?.name}. No secret is sent.`;
    if (await confirm({ title: "Publish the setup?", body: harmless(body), action: "Publish" }))
      change.mutate(() => askLine("publishSetup", name, replaces || undefined, reinstate), {
        onSuccess: () => setReplaces(""),
      });
  }

  return (
    <>
      <div className="flex flex-wrap items-end gap-2">
        <TextField
          label="Product name"
          placeholder="As in the profile"
          maxLength={80}
          value={name}
          onChange={setName}
          className="flex-1 basis-40"
        />
        <ReplacesField label="The setup's roster corrects" value={replaces} onChange={setReplaces} />
        <Button look="primary" why={why} busy={change.isPending} onClick={() => publish(false)}>
          Publish the setup
        </Button>
      </div>
      {change.data && <Note tone="good">{harmless(describePublished(change.data))}</Note>}
      {change.data?.staysRetired !== undefined && (
        <div>
          <Button why={why} onClick={() => publish(true)}>
            Use the retired roster again
          </Button>
        </div>
      )}
      <ProblemNote problem={problemOf(change.error)} />
    </>
  );
}

export function ProductsCard({ setup }: { setup: SetupView }): ReactNode {
  const { data, error } = useCall("products", {});
  const change = useChange();
  const isAdmin = Boolean(setup.line.admin);

  async function withdraw(name: string): Promise<void> {
    if (
      await confirm({
        title: "Withdraw the product?",
        body: harmless(consequenceOfWithdrawing(name)),
        action: "Withdraw",
      })
    )
      change.mutate(() => call("withdraw-product", { name }));
  }

  const columns: Column<ProductFacts>[] = [
    { head: "Product", className: "wrap-anywhere font-medium", cell: ({ name }) => harmless(name) },
    { head: "Version", cell: ({ version }) => version },
    {
      head: "Published",
      cell: ({ publishedAt, publishedBy }) => harmless(`${dateAndTime(publishedAt)}, by ${publishedBy}`),
    },
    {
      head: "Rosters",
      className: "wrap-anywhere",
      cell: ({ rosters }) => harmless(rosters.map(({ name }) => name).join(", ")),
    },
    {
      head: "Approval",
      className: "text-right",
      cell({ name, withdrawnBy }) {
        if (withdrawnBy !== null) return harmless(`withdrawn by ${withdrawnBy}`);
        return isAdmin ? (
          <Button size="small" onClick={() => withdraw(name)}>
            Withdraw
          </Button>
        ) : (
          "approved"
        );
      },
    },
  ];
  return (
    <Card title="Products">
      {data?.products.length === 0 && (
        <Empty>
          There is no product yet. An admin loads a profile and a roster under Setup, and publishes them here.
        </Empty>
      )}
      {data && data.products.length > 0 && (
        <Table label="Products" columns={columns} rows={data.products} keyOf={({ id }) => id} />
      )}
      {isAdmin && <PublishForm setup={setup} />}
      <ProblemNote problem={problemOf(change.error ?? error)} />
    </Card>
  );
}
