import * as z from "zod";
import { DEFAULT_TIMEOUT_S } from "../fields.ts";
import type { Settings } from "./settings.ts";

export const DEFAULT_UPTIME_S = 2;

const FIELDS = {
  uptime: z
    .number()
    .min(1)
    .max(3600)
    .optional()
    .describe(`Seconds that a unit must run after its last reset without a restart: ${DEFAULT_UPTIME_S} if left out.`),
};

export const UPTIME_SETTINGS: Settings<typeof FIELDS> = {
  fields: FIELDS,
  secrets: () => [],
  *errors({ profile: { uptime = 0, timeout = DEFAULT_TIMEOUT_S } }) {
    if (uptime >= timeout) yield [["uptime"], `It must be below the timeout, which is ${timeout} s.`];
  },
};
