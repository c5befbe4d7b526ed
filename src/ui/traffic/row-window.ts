import { type RefObject, useLayoutEffect, useRef, useState } from "react";
import { flushSync } from "react-dom";
import type { LogRow } from "../../worker/api.ts";
import type { LogView } from "./log-view.ts";
import { indexOfId } from "./traffic-log.ts";

export const ROW_HEIGHT = 22;
const OVERSCAN = 8;

interface RowWindow {
  scroller: RefObject<HTMLDivElement | null>;
  onScroll(): void;
  /** The rows to draw. */
  start: number;
  end: number;
  following: boolean;
  follow(): void;
}

/**
 * Scrolls a list of a view's rows. They are all of one height, so finding those in sight costs the same however many there
 * are. A general virtualiser lays every row out again whenever their number changes, which in a flood is at every frame.
 */
export function useRowWindow(view: LogView, selected: LogRow | undefined): RowWindow {
  const { rows, evicted } = view;
  const scroller = useRef<HTMLDivElement>(null);
  const [following, setFollowing] = useState(true);
  const [height, setHeight] = useState(0);
  /** The scroll position, counted as if no row had ever left the top. */
  const [offset, setOffset] = useState(0);
  const last = useRef({ view, evicted, top: 0, selected: undefined as LogRow | undefined });

  function stayAt(scrollTop: number): void {
    setFollowing(false);
    setOffset(scrollTop + evicted * ROW_HEIGHT);
  }

  useLayoutEffect(() => {
    const element = scroller.current as HTMLDivElement;
    const observer = new ResizeObserver(() => setHeight(element.clientHeight));
    setHeight(element.clientHeight);
    observer.observe(element);
    return () => observer.disconnect();
  }, []);

  // Keeps the end in sight, or a row that has just been chosen, or the rows being read while old ones leave above them.
  useLayoutEffect(() => {
    const element = scroller.current as HTMLDivElement;
    const left = last.current.view === view ? evicted - last.current.evicted : 0;
    const chosen = selected === last.current.selected ? undefined : indexOfId(rows, selected?.id);
    if (following) element.scrollTop = element.scrollHeight;
    else if (left > 0) element.scrollTop -= left * ROW_HEIGHT;
    if (chosen !== undefined) {
      const top = chosen * ROW_HEIGHT;
      element.scrollTop = Math.min(top, Math.max(element.scrollTop, top + ROW_HEIGHT - element.clientHeight));
    }
    if (!following || chosen !== undefined) stayAt(element.scrollTop);
    last.current = { view, evicted, selected, top: following || left > 0 ? element.scrollTop : last.current.top };
  });

  function onScroll(): void {
    const { scrollTop, scrollHeight, clientHeight } = scroller.current as HTMLDivElement;
    const atEnd = scrollHeight - scrollTop - clientHeight < 2;
    const follows = atEnd ? !selected : following && scrollTop >= last.current.top - 1;
    last.current.top = scrollTop;
    // React would otherwise draw the rows a frame after the scroll.
    flushSync(() => (follows ? setFollowing(true) : stayAt(scrollTop)));
  }

  const lastTop = rows.length * ROW_HEIGHT - height;
  const top = Math.max(0, following ? lastTop : Math.min(lastTop, offset - evicted * ROW_HEIGHT));
  return {
    scroller,
    onScroll,
    start: Math.max(0, Math.floor(top / ROW_HEIGHT) - OVERSCAN),
    end: Math.min(rows.length, Math.ceil((top + height) / ROW_HEIGHT) + OVERSCAN),
    following,
    follow: () => setFollowing(true),
  };
}
