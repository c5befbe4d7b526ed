import { expect, test } from "vitest";
import { connected, failureOf, finish, onFakeClock } from "../../../test-support/rig.ts";
import { concat } from "../../protocol/bytes.ts";
import { Random } from "../../simulator/random.ts";
import { sendData } from "./send-data.ts";

onFakeClock();

const data = new Random(1).bytes(3000);

test("delivers a large send whole, through full buffers and a talkative script", async () => {
  const { device, simulator, events } = await connected({
    faults: ["talkative-script", "buffers-full=endpoint_send,skip=3,times=4"],
  });
  await finish(sendData(device, { endpoint: 0, data }, {}));
  const echoed = events("endpoint_data").filter(({ endpoint }) => endpoint === 0);
  expect(concat(echoed.map((fields) => fields.data))).toEqual(data);
  expect(simulator.overlaps).toBe(0);
});

test("says how far it got when the buffers stay full", async () => {
  const { device } = await connected({ faults: ["buffers-full=endpoint_send,skip=2,times=999"] });
  expect((await failureOf(sendData(device, { endpoint: 0, data }, {}))).message).toContain("after 510 of 3000 bytes");
});
