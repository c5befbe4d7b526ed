import * as z from "zod";
import { addPrivateKey, type KeyRequest } from "../../../device/certificates/add.ts";
import { isRefusal } from "../../../device/certificates/attempts.ts";
import type { Device } from "../../../device/device.ts";
import { probeTcp, probeTls } from "../../../device/endpoints/open.ts";
import { chosenName } from "../../../device/endpoints/server-name.ts";
import { isAddress } from "../../../device/endpoints/socket-target.ts";
import { lacksSdk } from "../../../device/identity/state.ts";
import { join as joinNetwork } from "../../../device/wifi/join.ts";
import { now } from "../../../link/time.ts";
import { NO_BYTES } from "../../../protocol/bytes.ts";
import { RESULT } from "../../../protocol/results.ts";
import { utf8 } from "../../../protocol/text.ts";
import { password, text } from "../../profile/fields.ts";
import { join } from "./join.ts";
import { type TestKind, testName } from "./test-kind.ts";
import { ssid } from "./wifi.ts";

const CONNECT_SECONDS = 15;

const schema = z.strictObject({
  test: z.literal("connect"),
  name: testName,
  ssid,
  password,
  host: text(253).describe("An IPv4 address, or a name that the unit looks up."),
  port: z.int().min(1).max(65_535),
  tls: z.boolean().optional().describe("The server's certificate must be signed by a CA that the unit has."),
  serverName: text(253)
    .optional()
    .describe("With tls: the name that the certificate must have. It is needed if the host is an address."),
  nameCheck: z.boolean().optional().describe("With tls: false accepts a trusted certificate for any name."),
  maxSeconds: z
    .number()
    .min(1)
    .max(600)
    .optional()
    .describe("How long the connection may take, once the unit has joined."),
});

/** The reset before the tests has dropped the key. The unit's firmware may have loaded it again. */
async function loadKey(device: Device, key: KeyRequest, signal: AbortSignal): Promise<void> {
  await addPrivateKey(device, key, { signal }).catch((error) => {
    if (!isRefusal(error, RESULT.already_exists)) throw error;
  });
}

export const connect: TestKind<typeof schema, "time"> = {
  schema,
  secrets: join.secrets,
  usesWifi: true,
  server: ({ host, port, tls = false, serverName, nameCheck }) => ({
    host,
    port,
    tls,
    serverName: nameCheck === false ? "" : serverName,
  }),
  subject: ({ host, port, tls }) => `${tls ? "tls" : "tcp"}.${host}:${port}`,
  name: ({ host, port, tls }) => `${tls ? "TLS" : "TCP"} to ${host}:${port}`,
  *errors({ host, tls, serverName, nameCheck }) {
    if (!tls && (serverName ?? nameCheck) !== undefined) yield [["tls"], "serverName and nameCheck need tls: true."];
    if (serverName && nameCheck === false) yield [["nameCheck"], "Give serverName or nameCheck: false, not both."];
    if (tls && isAddress(host) && !serverName && nameCheck !== false)
      yield [
        ["host"],
        "TLS to an address needs the name that the certificate must have. Add serverName, or nameCheck: false to accept any name.",
      ];
  },
  measures: ["time"],
  async run(device, { settings, filled: { ssid, password } }, measure, signal, { identityKey, asIdleClient, warn }) {
    const { host: address, port, tls, serverName, nameCheck, maxSeconds: max = CONNECT_SECONDS } = settings;
    const canCheckName = !lacksSdk(device.state.identity, "1.2");
    if (tls && !canCheckName && nameCheck !== false)
      warn(`The name of the server ${serverName ?? address} was not checked, because only SDK 1.2 can do that.`);
    const hostname = canCheckName
      ? chosenName(serverName ? utf8(serverName) : undefined, nameCheck === false)
      : NO_BYTES;
    if (tls && identityKey) await loadKey(device, identityKey, signal);
    await asIdleClient();
    await joinNetwork(device, { ssid, password }, { signal });
    const start = now();
    const request = { address, port, hostname, certificate: identityKey?.fingerprint, withinMs: max * 1000 };
    await (tls ? probeTls : probeTcp)(device, request, { signal });
    measure("time", Math.round(now() - start) / 1000, { max }, "s");
  },
};
