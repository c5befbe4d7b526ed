import * as z from "zod";
import { now, pause } from "../../../link/time.ts";
import { DEFAULT_TIMEOUT_S } from "../../profile/fields.ts";
import { always, noChanges, nothing, type StepWith } from "./step.ts";

const DEFAULT_UPTIME_S = 2;
const LOOK_MS = 250;

const FIELDS = {
  uptime: z
    .number()
    .min(1)
    .max(3600)
    .optional()
    .describe(`Seconds that a unit must run after its last reset without a restart: ${DEFAULT_UPTIME_S} if left out.`),
};

/** Each reset gives a unit that keeps restarting a fresh start, and a short profile is done before it falls over again. */
export const uptime: StepWith<typeof FIELDS> = {
  id: "uptime",
  name: "Uptime",
  settings: {
    fields: FIELDS,
    secrets: nothing,
    *errors({ profile: { uptime = 0, timeout = DEFAULT_TIMEOUT_S } }) {
      if (uptime >= timeout) yield [["uptime"], `It must be below the timeout, which is ${timeout} s.`];
    },
  },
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
