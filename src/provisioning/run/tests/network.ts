import * as z from "zod";
import { sameValue } from "../../../device/stored-keys/read.ts";
import { scan } from "../../../device/wifi/scan.ts";
import { type TestKind, testName } from "./test-kind.ts";
import { NETWORK_NAME, ssid } from "./wifi.ts";

const schema = z.strictObject({
  test: z.literal("network"),
  name: testName,
  ssid,
  minRssi: z.int().min(-127).max(0).describe("The weakest signal that passes, in dBm."),
});

export const network: TestKind<typeof schema, "signal"> = {
  schema,
  secrets: { ssid: NETWORK_NAME },
  usesWifi: true,
  subject: ({ ssid }) => ssid,
  name: ({ ssid }) => `Network ${ssid}`,
  measures: ["signal"],
  async run(device, { settings, filled: { ssid } }, measure, signal, { asIdleClient }) {
    await asIdleClient();
    const heard = (await scan(device, { ssid }, { signal })).find((network) => sameValue(network.ssid, ssid));
    measure("signal", heard?.rssi ?? null, { min: settings.minRssi }, "dBm");
  },
};
