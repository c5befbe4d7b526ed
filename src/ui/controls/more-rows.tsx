import { type ReactNode, startTransition, useEffect, useRef } from "react";
import { formatCount } from "../../protocol/units.ts";
import { Button } from "./button.tsx";

/** So many rows can be drawn without holding the page. */
export const ROWS_AT_ONCE = 40;

interface MoreRowsProps {
  shown: number;
  total: number;
  onShow(count: number): void;
}

/** The end of a list that is not whole yet. More rows come when it is scrolled into sight. */
export function MoreRows({ shown, total, onShow }: MoreRowsProps): ReactNode {
  const end = useRef<HTMLDivElement>(null);
  useEffect(() => {
    const observer = new IntersectionObserver((entries) => {
      if (entries.some(({ isIntersecting }) => isIntersecting)) startTransition(() => onShow(shown + ROWS_AT_ONCE));
    });
    if (end.current) observer.observe(end.current);
    return () => observer.disconnect();
  }, [shown, onShow]);
  return (
    <div ref={end} className="border-line border-t pt-1">
      <Button look="quiet" size="small" onClick={() => startTransition(() => onShow(Number.POSITIVE_INFINITY))}>
        {`Show all ${formatCount(total)} rows`}
      </Button>
    </div>
  );
}
