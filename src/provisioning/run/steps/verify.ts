import { always, noChanges, type Step } from "./step.ts";

/** Resets the unit for the last time, and reads back what these steps have written. */
export function verify(steps: readonly Step[]): Step {
  const readBacks = steps.flatMap(({ readBack }) => readBack ?? []);
  return {
    id: "verify",
    name: "Verify",
    writes: false,
    applies: always,
    measures: (run) => readBacks.flatMap(({ measures }) => measures(run)),
    async run(run, measure) {
      await run.unit.restart();
      await run.wifi.endPause();
      for (const readBack of readBacks) await readBack.run(run, measure);
    },
    preview: noChanges,
  };
}
