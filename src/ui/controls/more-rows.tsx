import { type ReactNode, startTransition, useEffect, useRef, useState } from "react";
import { formatCount } from "../../protocol/units.ts";
import { Button } from "./button.tsx";

/** So many rows can be drawn without holding the page. */
const ROWS_AT_ONCE = 40;

interface MoreRowsProps {
  total: number;
  /** Draws so many of the first rows. */
  children(count: number): ReactNode;
}

/** Draws more of a long list whenever its end is scrolled into sight. The button is above it, where it does not move away. */
export function MoreRows({ total, children }: MoreRowsProps): ReactNode {
  const [shown, setShown] = useState(ROWS_AT_ONCE);
  const end = useRef<HTMLDivElement>(null);
  const isWhole = shown >= total;
  useEffect(() => {
    if (isWhole || !end.current) return;
    const observer = new IntersectionObserver((entries) => {
      if (entries.some(({ isIntersecting }) => isIntersecting)) startTransition(() => setShown(shown + ROWS_AT_ONCE));
    });
    observer.observe(end.current);
    return () => observer.disconnect();
  }, [shown, isWhole]);
  return (
    <>
      {total > ROWS_AT_ONCE && (
        <Button
          look="quiet"
          size="small"
          why={isWhole && "All rows are shown."}
          onClick={() => startTransition(() => setShown(Number.POSITIVE_INFINITY))}
        >
          {`Show all ${formatCount(total)} rows`}
        </Button>
      )}
      {children(shown)}
      {!isWhole && <div ref={end} className="h-2" />}
    </>
  );
}
