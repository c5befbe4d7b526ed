import { now, pause } from "../../../link/time.ts";
import { DEFAULT_UPTIME_S } from "../../profile/settings/uptime.ts";
import { always, noChanges, type Step } from "./step.ts";

const LOOK_MS = 250;

/** Each reset gives a unit that keeps restarting a fresh start, and a short profile is done before it falls over again. */
export const uptime: Step = {
  id: "uptime",
  name: "Uptime",
  writes: false,
  hasNoFigures: true,
  applies: always,
  measures: () => ["uptime"],
  async run({ plan, unit, signal }, measure) {
    const min = plan.profile.uptime ?? DEFAULT_UPTIME_S;
    const left = (): number => unit.restartedAt + min * 1000 - now();
    while (left() > 0) {
      await pause(Math.min(Math.ceil(left()), LOOK_MS), signal);
      unit.boots.check();
    }
    measure("uptime", Math.ceil(now() - unit.restartedAt) / 1000, { min }, "s");
  },
  preview: noChanges,
};
