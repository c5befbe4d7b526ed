import { expect, test } from "vitest";
import { onFakeClock } from "../../test-support/rig.ts";
import { runWgm } from "../../test-support/run-wgm.ts";
import { Simulator } from "../simulator/simulator.ts";
import { collect } from "./options.ts";
import { makeProgram } from "./program.ts";

onFakeClock();

function commandsUnder(command) {
  return command.commands.flatMap((each) => [each, ...commandsUnder(each)]);
}

test("a second port is refused, and no module is changed", async () => {
  const simulator = new Simulator();
  const { status, stderr } = await runWgm("ps set 0x8000 text:a --port COM9 --port sim", { simulator });
  expect([status, stderr]).toEqual([2, "wgm: --port takes one value, and was given two.\nGive it only once.\n"]);
  expect(simulator.flash.keys.has(0x8000)).toBe(false);
});

test("the same value twice is no conflict", async () => {
  expect(await runWgm("ps get mac --port sim --port sim")).toMatchObject({ status: 0 });
});

test("every option of every subcommand either gathers its values or refuses a second", async () => {
  const lenient = commandsUnder(await makeProgram()).flatMap((command) =>
    command.options
      .filter((option) => option.required && !option.variadic && option.parseArg !== collect)
      .filter((option) => {
        const values = option.argChoices ?? ["1000", "2000"];
        try {
          for (const value of values) command.emit(`option:${option.name()}`, value);
        } catch {
          return false;
        }
        return true;
      })
      .map((option) => `${command.name()} ${option.long}`),
  );
  expect(lenient).toEqual([]);
});
