import { subscribe } from "node:diagnostics_channel";
import timers from "node:timers";
import { vi } from "vitest";

/** Taken before a test fakes them. */
const { setImmediate, setTimeout } = timers;
const realTurn = () => new Promise(setImmediate);
export const realPause = () => new Promise((resolve) => setTimeout(resolve, 1));

let callsUnderWay = 0;

/** The clock stands still until this work has ended. */
export function inNoTime(work) {
  callsUnderWay++;
  return Promise.resolve(work).finally(() => callsUnderWay--);
}

for (const name of Object.keys(SubtleCrypto.prototype)) {
  const call = SubtleCrypto.prototype[name];
  SubtleCrypto.prototype[name] = function (...args) {
    return inNoTime(call.apply(this, args));
  };
}

let loadedModules = 0;

/** Whether Vitest is fetching a module, or Node is loading a library for it. */
function isLoading() {
  const { resolvingModules, evaluatedModules } = globalThis.__vitest_worker__;
  if (resolvingModules.size > 0) return true;
  const modules = evaluatedModules.idToModuleMap;
  if (modules.size === loadedModules) return false;
  for (const { meta, promise, evaluated } of modules.values())
    if (meta?.externalize && promise && !evaluated) return true;
  loadedModules = modules.size;
  return false;
}

/** Whether work such as WebCrypto's is under way, or a module is being loaded. Neither follows the fake clock. */
export const isComputing = () => callsUnderWay > 0 || isLoading();

const programs = [];
subscribe("child_process", ({ process }) => programs.push(process));
const isRunning = ({ exitCode, signalCode }) => exitCode === null && signalCode === null;
const isOnDisk = () =>
  process.getActiveResourcesInfo().some((name) => /^(FSReq|CloseReq|FileHandleCloseReq)/.test(name));

/** Gives a function like `isComputing`, which also counts a file that is read or written, and a program started from now on. */
export function watchWork() {
  programs.length = 0;
  return () => isComputing() || programs.some(isRunning) || isOnDisk();
}

/**
 * Runs one fake timer after the other, until `isDone` or until none is left. The clock stands still while `isBusy`, so
 * the machine's speed decides nothing.
 */
export async function runClockUntil(isDone, isBusy) {
  // Vitest's own step takes three turns of the event loop for each timer, and looks through all timers in each.
  const { clock } = clearTimeout;
  for (;;) {
    await realTurn();
    while (!isDone() && isBusy()) await realPause();
    if (isDone()) return void (await vi.advanceTimersByTimeAsync(0));
    const before = clock.now;
    if (clock.next() > before) continue;
    // Under this step, a timer without a delay that sets another lets time pass.
    await vi.advanceTimersByTimeAsync(0);
    if (clock.countTimers() === 0 && !isBusy()) return;
  }
}
