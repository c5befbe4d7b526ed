import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { watchWork } from "../../test-support/fake-clock.ts";
import { finish, onFakeClock } from "../../test-support/rig.ts";
import { exampleScenario } from "../../test-support/scenarios.ts";
import { findScenarios } from "../cli/scenarios/scenario-files.ts";
import { runSteps } from "./run.ts";

onFakeClock();

test.each(await findScenarios(["examples"], "wgm-failures"))("%s passes", async (file) => {
  const scenario = await finish(exampleScenario(file), watchWork());
  const { failure, wear } = await runSteps(scenario, scenario.value.steps);
  expect([failure?.message, wear.unclosedEndpoints]).toEqual([undefined, 0]);
});

test("the product loads its identity as the short example does, since an import cannot leave its folder", () => {
  expect(readFileSync("examples/product/load-identity.bgs")).toEqual(
    readFileSync("examples/scripts/load-identity.bgs"),
  );
});
