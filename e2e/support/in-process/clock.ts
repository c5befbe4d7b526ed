import { vi } from "vitest";
import { isComputing, realPause } from "../../../test-support/fake-clock.ts";

export const FRAME_MS = 16;
/** As in `playwright.config.ts`. */
const LIMIT_MS = 15_000;
const LONGEST_STEP_MS = 1000;

// React and IndexedDB schedule their work with `setImmediate`, which stays real.
const FAKED = "setTimeout clearTimeout setInterval clearInterval Date performance";
vi.useFakeTimers({ toFake: FAKED.split(" ") });
const { clock } = clearTimeout;

const { now } = Date;

/** Takes back what a test has done to the time of day. */
export function resetDate() {
  Date.now = now;
  vi.setSystemTime(performance.timeOrigin + performance.now());
}

let hasPosted = false;
const { postMessage } = MessagePort.prototype;
MessagePort.prototype.postMessage = function (...message) {
  hasPosted = true;
  postMessage.apply(this, message);
};

/** Waits for all that needs no time by the clock: messages, rendering, storage, WebCrypto and loading. */
async function settle() {
  do {
    hasPosted = false;
    await new Promise(setImmediate);
    if (!isComputing()) continue;
    while (isComputing()) await realPause();
    hasPosted = true;
  } while (hasPosted || process.getActiveResourcesInfo().includes("Immediate"));
}

/** Lets simulated time pass, one timer after the other. */
export async function pass(ms) {
  let isOver = false;
  setTimeout(() => {
    isOver = true;
  }, ms);
  await settle();
  while (!isOver) {
    clock.next();
    await settle();
  }
}

/** Lets simulated time pass until `attempt` does not throw, and gives its result. It tries less often as time goes on. */
export async function until(attempt, limitMs = LIMIT_MS) {
  for (let waited = 0; ; ) {
    try {
      return await attempt();
    } catch (error) {
      if (waited > limitMs) throw error;
    }
    const step = Math.min(LONGEST_STEP_MS, 2 * FRAME_MS + waited);
    await pass(step);
    waited += step;
  }
}

/** Ends all that a page and its workers had planned. */
export async function dropTimers() {
  await settle();
  clock.timers = {};
}
