import type { ReactNode } from "react";

export function Figures({ figures }: { figures: readonly (readonly [name: string, value: string])[] }): ReactNode {
  return (
    <dl aria-label="Figures" className="flex flex-wrap gap-x-10 gap-y-2">
      {figures.map(([name, value]) => (
        <div key={name}>
          <dt className="text-muted">{name}</dt>
          <dd className="font-semibold text-3xl tabular-nums">{value}</dd>
        </div>
      ))}
    </dl>
  );
}
