import * as z from "zod";
import { join as joinNetwork } from "../../../device/wifi/join.ts";
import { now } from "../../../link/time.ts";
import { exactText } from "../../../protocol/readers.ts";
import { password } from "../../profile/fields.ts";
import { type TestKind, testName } from "./test-kind.ts";
import { NETWORK_NAME, ssid } from "./wifi.ts";

const JOIN_SECONDS = 30;

const schema = z.strictObject({
  test: z.literal("join"),
  name: testName,
  ssid,
  password,
  maxSeconds: z.number().min(1).max(600).optional().describe("How long the module may take to get an address."),
});

export const join: TestKind<typeof schema, "time" | "access point"> = {
  schema,
  secrets: {
    ssid: NETWORK_NAME,
    password: { kind: "password", read: (text) => exactText(1, 64)(text, "The password") },
  },
  usesWifi: true,
  subject: ({ ssid }) => ssid,
  name: ({ ssid }) => `Join ${ssid}`,
  measures: ["time", "access point"],
  async run(device, { settings, filled: { ssid, password } }, measure, signal, { asIdleClient }) {
    await asIdleClient();
    const [start, max] = [now(), settings.maxSeconds ?? JOIN_SECONDS];
    const joined = await joinNetwork(device, { ssid, password, withinMs: max * 1000 }, { signal });
    measure("time", Math.round(now() - start) / 1000, { max }, "s");
    measure("access point", joined.bssid ?? null);
  },
};
