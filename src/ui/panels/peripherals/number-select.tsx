import type { ReactNode } from "react";
import { SelectField } from "../../controls/fields.tsx";

interface NumberSelectProps {
  label: string;
  among: readonly number[];
  value: number;
  onChange(value: number): void;
}

export function NumberSelect({ among, ...field }: NumberSelectProps): ReactNode {
  return <SelectField {...field} options={among.map((number) => [number, String(number)])} />;
}
