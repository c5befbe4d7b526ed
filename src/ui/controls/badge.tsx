import type { ReactNode } from "react";

const TONES = {
  plain: "bg-raised text-muted",
  good: "bg-accent-soft text-accent",
  warn: "bg-warn-soft text-warn",
  bad: "bg-bad-soft text-bad",
};

export function Badge({ tone = "plain", children }: { tone?: keyof typeof TONES; children: ReactNode }): ReactNode {
  return (
    <span
      className={`inline-flex items-center gap-1 whitespace-nowrap rounded px-1.5 py-0.5 font-medium font-sans text-xs ${TONES[tone]}`}
    >
      {children}
    </span>
  );
}
