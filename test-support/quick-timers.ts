// The fake clock keeps its timers in an object. It makes a new key and five functions for each, which takes longer than
// the simulator's answer to a command. So the timers are made here, and the clock still runs them.

import { vi } from "vitest";

const LONGEST_MS = 2 ** 31 - 1;
const keys = [];
let made = 0;

/** A key that has been used before is much quicker than a new one. */
function freeKey(timers) {
  let at = 0;
  while (at < keys.length && timers[keys[at]]) at++;
  keys[at] ??= `timer${at}`;
  return keys[at];
}

/** It is both what `setTimeout` gives and the clock's entry, with the fields that the clock reads. */
class Timer {
  #place = made++;
  #clock;
  #delay;

  constructor(clock, func, ms, args, repeats) {
    this.#clock = clock;
    this.#delay = ms > LONGEST_MS ? 1 : Math.max(0, Math.trunc(ms) || 0);
    this.func = func;
    this.args = args;
    this.interval = repeats ? this.#delay : undefined;
    this.#start();
  }

  #start() {
    const clock = this.#clock;
    clock.timers ??= {};
    this.id = freeKey(clock.timers);
    this.callAt = clock.now + (this.#delay || (clock.duringTick ? 1 : 0));
    clock.timers[this.id] = this;
  }

  /** The clock orders timers that are due together by this, and moves it when its time is set. */
  get createdAt() {
    return this.#place;
  }

  set createdAt(_) {}

  close() {
    const { timers } = this.#clock;
    if (timers[this.id] === this) delete timers[this.id];
  }

  refresh() {
    this.close();
    this.#start();
    return this;
  }

  unref() {
    return this;
  }
}

function quicken(clock) {
  const clearOther = clock.clearTimeout;
  clock.setTimeout = (func, ms, ...args) => new Timer(clock, func, ms, args, false);
  clock.setInterval = (func, ms, ...args) => new Timer(clock, func, ms, args, true);
  clock.clearTimeout = (timer) => (timer instanceof Timer ? timer.close() : clearOther(timer));
  clock.clearInterval = clock.clearTimeout;
}

const { useFakeTimers } = vi;

vi.useFakeTimers = (options) => {
  useFakeTimers(options);
  if (clearTimeout.clock) quicken(clearTimeout.clock);
  return vi;
};
