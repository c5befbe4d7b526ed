import type { ReactNode } from "react";
import { DISCARD, destinationName, TO_HOST, takesData } from "../../../device/endpoints/routes.ts";
import { SelectField } from "../../controls/fields.tsx";
import { useMirror } from "../../state/module.ts";

interface DestinationFieldProps {
  label: string;
  value: number;
  onChange(destination: number): void;
  className?: string;
}

export function DestinationField(props: DestinationFieldProps): ReactNode {
  const endpoints = useMirror((mirror) => mirror.endpoints);
  const takers = endpoints.table?.filter(takesData).map(({ endpoint }) => endpoint) ?? [];
  const choices = [...new Set([TO_HOST, ...takers, DISCARD, props.value])];
  return (
    <SelectField {...props} options={choices.map((index) => [index, destinationName(endpoints, index)] as const)} />
  );
}
