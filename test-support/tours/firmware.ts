import { finish } from "../rig.ts";

export async function tour({ device }) {
  await finish(device.run("dfu_reset", { dfu: 1 }, { until: "dfu_boot" }));
}
