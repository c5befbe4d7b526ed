import * as z from "zod";
import { touchablePinOn } from "../../../device/hardware/board.ts";
import { configurePin, drivePin } from "../../../device/hardware/gpio.ts";
import { type Pin, pinName } from "../../../device/hardware/pins.ts";
import { GPIO_MODE } from "../../../protocol/enums.ts";
import { Failure } from "../../../protocol/failure.ts";
import { type TestKind, testName } from "./test-kind.ts";

const pin = z.string().min(1).max(40).describe("PA0 to PF15, or a name from the list of pins.");
export const level = z.enum(["high", "low"]);

const schema = z.strictObject({
  test: z.literal("gpio"),
  name: testName,
  pin,
  level: level.describe("What the pin must read."),
  pull: z.enum(["up", "down"]).optional(),
  drive: z.strictObject({ pin, level }).optional().describe("Another pin to drive meanwhile, for a loop-back."),
});

function pinOf(name: string): Pin {
  return { port: name.toUpperCase().charCodeAt(1) - 65, pin: Number(name.slice(2)) };
}

export const gpio: TestKind<typeof schema, "level"> = {
  schema,
  onBoard(settings, board) {
    const [pin, driven] = [settings.pin, settings.drive?.pin].map(
      (name) => name && pinName(touchablePinOn(board, name, "The pin")),
    );
    if (pin === driven) throw new Failure("input", "The test cannot drive the pin that it reads. Choose another pin.");
    return { ...settings, pin: pin as string, drive: settings.drive && { ...settings.drive, pin: driven as string } };
  },
  secrets: {},
  usesWifi: false,
  subject: ({ pin, level }) => `${pin.toLowerCase()}.${level}`,
  name: ({ pin, level }) => `GPIO ${pin.toUpperCase()} ${level}`,
  *errors({ pin, drive }) {
    if (drive?.pin.toUpperCase() === pin.toUpperCase())
      yield [["drive"], "The test cannot drive the pin that it reads. Choose another pin."];
  },
  measures: ["level"],
  async run(device, { settings: { pin, level, pull, drive } }, measure, signal) {
    const input = { mode: GPIO_MODE.input, output: 0 };
    const pulled = { mode: GPIO_MODE.input_pull, output: Number(pull === "up") };
    if (drive) await drivePin(device, { ...pinOf(drive.pin), level: Number(drive.level === "high") }, { signal });
    const isHigh = await configurePin(device, { ...pinOf(pin), ...(pull ? pulled : input) }, { signal });
    // A later test may drive the other end of the same wire.
    if (drive) await configurePin(device, { ...pinOf(drive.pin), ...input }, { signal });
    measure("level", isHigh ? "high" : "low", { equals: level });
  },
};
