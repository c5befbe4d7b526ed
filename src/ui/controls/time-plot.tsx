import { type ReactNode, useEffect, useRef } from "react";
import UPlot from "uplot";
import "uplot/dist/uPlot.min.css";

interface TimePlotProps {
  /** What is plotted, for screen readers. */
  label: string;
  /** Oldest first; `at` is in milliseconds since 1970. */
  points: readonly { at: number; value: number }[];
  /** The least span of the value axis. It grows to fit the points. */
  range: readonly [min: number, max: number];
  height?: number;
}

/** A canvas cannot use CSS colours, so they are read back from an element each time it is drawn. */
function colourOf(box: HTMLElement, property: "color" | "borderTopColor" | "textDecorationColor"): () => string {
  return () => getComputedStyle(box)[property];
}

export function TimePlot({ label, points, range: [min, max], height = 170 }: TimePlotProps): ReactNode {
  const box = useRef<HTMLDivElement>(null);
  const plot = useRef<UPlot>(undefined);

  useEffect(() => {
    const element = box.current as HTMLDivElement;
    const axis = {
      stroke: colourOf(element, "color"),
      grid: { stroke: colourOf(element, "borderTopColor"), width: 1 },
      ticks: { show: false },
    };
    const made = new UPlot(
      {
        width: element.clientWidth,
        height,
        ms: 1,
        legend: { show: false },
        cursor: { show: false },
        scales: { y: { range: (_, low, high) => [Math.min(min, low ?? min), Math.max(max, high ?? max)] } },
        axes: [
          {
            ...axis,
            size: 28,
            gap: 10,
            space: 90,
            incrs: [1e3, 2e3, 5e3, 1e4, 3e4, 6e4, 3e5, 9e5, 36e5, 216e5],
            values: "{HH}:{mm}:{ss}",
          },
          { ...axis, size: 48 },
        ],
        series: [{}, { stroke: colourOf(element, "textDecorationColor"), width: 2 }],
      },
      [[], []],
      element,
    );
    const resizing = new ResizeObserver(() => made.setSize({ width: element.clientWidth, height }));
    resizing.observe(element);
    const repaint = (): void => made.redraw(false);
    const theme = new MutationObserver(repaint);
    const scheme = matchMedia("(prefers-color-scheme: dark)");
    theme.observe(document.documentElement, { attributeFilter: ["data-theme"] });
    scheme.addEventListener("change", repaint);
    plot.current = made;
    return () => {
      theme.disconnect();
      scheme.removeEventListener("change", repaint);
      resizing.disconnect();
      made.destroy();
    };
  }, [min, max, height]);

  useEffect(() => plot.current?.setData([points.map(({ at }) => at), points.map(({ value }) => value)]));

  return (
    <div
      ref={box}
      role="img"
      aria-label={label}
      style={{ height }}
      className="w-full overflow-hidden border-line text-muted decoration-accent contain-inline-size"
    />
  );
}
