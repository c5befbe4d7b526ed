import { useEffect, useReducer } from "react";
import { now } from "../../../link/time.ts";

const TICK_MS = 250;

/** The time, on the clock that stamps the traffic. The component is drawn anew until `until` has passed. */
export function useClock(until: number): number {
  const [, tick] = useReducer((count: number) => count + 1, 0);
  const time = now();
  const ticking = time < until;
  useEffect(() => {
    const timer = ticking ? setInterval(tick, TICK_MS) : undefined;
    return () => clearInterval(timer);
  }, [ticking]);
  return time;
}
