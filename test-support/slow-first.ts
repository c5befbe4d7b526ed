import { BaseSequencer } from "vitest/node";

/** The test files that take longest. Most are small, so in a fresh clone Vitest would start them last, and wait for them. */
const SLOW = [
  "e2e/long/station-soak",
  "e2e/long/ledger",
  "e2e/long/products",
  "src/service/line-simulation",
  "src/service/embedded",
  "src/provisioning/run/station",
  "src/worker/changes",
  "src/cli/no-leak",
  "e2e/cli/identity",
  "e2e/cli/provision",
];

/** Isolated files go last: Vitest ends a shared process, with all that it has loaded, when it meets one. */
function rankOf({ moduleId, project }) {
  const place = SLOW.findIndex((name) => moduleId.endsWith(`/${name}.test.ts`));
  return place >= 0 ? place : SLOW.length + (project.name === "isolated");
}

export class SlowFirst extends BaseSequencer {
  async sort(files) {
    return (await super.sort(files)).sort((one, other) => rankOf(one) - rankOf(other));
  }
}
