import type { ReactNode } from "react";
import { harmless } from "../../protocol/text.ts";
import type { Settings } from "../../worker/station/api.ts";
import { SelectField } from "../controls/fields.tsx";
import { useContact } from "./station-state.ts";

interface ProductFieldsProps {
  settings: Settings;
  change(changes: Partial<Settings>): void;
}

export function ProductFields({ settings: { product, productRoster }, change }: ProductFieldsProps): ReactNode {
  const products = useContact(({ status }) => status?.catalogue.products) ?? [];
  const rosters = products.find(({ name }) => name === product)?.rosters ?? [];
  // What is chosen stays in the list even if it was withdrawn, or the list would show a choice that nobody made.
  const names = new Set([
    ...products.filter(({ withdrawnBy }) => withdrawnBy === null).map(({ name }) => name),
    product,
  ]);
  names.delete("");
  if (names.size === 0) return null;
  const isGone = productRoster !== "" && !rosters.some(({ id }) => id === productRoster);
  return (
    <>
      <SelectField
        label="Product"
        value={product}
        onChange={(name) => change({ product: name, productRoster: "" })}
        options={[["", "This station's own profile"], ...[...names].map((name) => [name, harmless(name)] as const)]}
      />
      {(rosters.length > 1 || productRoster) && (
        <SelectField
          label="Roster"
          value={productRoster}
          onChange={(id) => change({ productRoster: id })}
          options={[
            ["", "One after the other"],
            ...rosters.map(({ id, name }) => [id, harmless(name)] as const),
            ...(isGone ? [[productRoster, "A retired roster"] as const] : []),
          ]}
        />
      )}
    </>
  );
}
