import { expect, test } from "@playwright/test";
import { previewCopy } from "../src/device/card/copy.ts";
import { connect } from "../src/device/connection/connect.ts";
import { Device } from "../src/device/device.ts";
import { Link } from "../src/link/link.ts";
import { Simulator } from "../src/simulator/simulator.ts";
import { cardFile, cardFolder } from "../src/simulator/world/card.ts";
import { SimulatedTransport } from "../src/transports/simulated.ts";
import { medianOf } from "./bare-loop.ts";

async function timePlan(count, isOnCard) {
  const names = Array.from({ length: count }, (_, index) => `page-${index}.html`);
  const simulator = new Simulator({ speed: 1000 });
  if (isOnCard)
    simulator.world.card.root.children.push(
      cardFolder(
        "site",
        names.map((name) => cardFile(name)),
      ),
    );
  const device = new Device(new Link(new SimulatedTransport(simulator)));
  await connect(device);
  const entries = [{ path: "/site" }, ...names.map((name) => ({ path: `/site/${name}`, content: new Uint8Array(1) }))];
  const start = performance.now();
  const { replace } = await previewCopy(device, { entries });
  const ms = performance.now() - start;
  expect(replace).toHaveLength(isOnCard ? count : 0);
  await device.link.close();
  simulator.unplug();
  return ms;
}

for (const [what, isOnCard, rounds] of [
  ["a new folder", false, 9],
  ["a folder that has them all", true, 9],
])
  test(`planning sd put of 4,000 files into ${what}, against 400`, async () => {
    const times = [];
    while (times.length < rounds) times.push([await timePlan(400, isOnCard), await timePlan(4000, isOnCard)]);
    const ratio = medianOf(times.map(([few, many]) => many / few));
    console.log(`${ratio.toFixed(1)} times as long (${medianOf(times.map(([, many]) => many)).toFixed(0)} ms)`);
  });
