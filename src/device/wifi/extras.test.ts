import { expect, test, vi } from "vitest";
import { certificateFile } from "../../../test-support/certificates.ts";
import { connected, failureOf, finish, onFakeClock } from "../../../test-support/rig.ts";
import { tour } from "../../../test-support/tours/wifi.ts";
import { COMMANDS, EVENTS } from "../../protocol/messages.ts";
import { RESULT } from "../../protocol/results.ts";
import { utf8 } from "../../protocol/text.ts";
import { airActions } from "../../simulator/actions/air.ts";
import { addCertificate, addPrivateKey } from "../certificates/add.ts";
import { readChannels } from "./channels.ts";
import { join } from "./join.ts";
import { scan } from "./scan.ts";
import { addScanFilter, rankNetworks, removeScanFilter, setScanChannels } from "./scan-settings.ts";
import { readSignal } from "./signal.ts";
import { networkName } from "./status.ts";
import { joinByWps } from "./wps.ts";

onFakeClock();

const [WORKSHOP, CAFE] = ["02:1a:11:00:00:01", "02:1a:11:00:00:06"];
const PEAP = { method: "peap", username: utf8("gecko"), password: utf8("gecko-staff") };
const signIn = (device, eap) => join(device, { ssid: utf8("Corporate"), eap });
const joinWorkshop = (device) => finish(join(device, { ssid: utf8("Workshop"), password: utf8("gecko-demo") }));
const add = async (device, name) =>
  (await finish(addCertificate(device, { der: certificateFile(name), store: 0 }))).fingerprint;

test("the simulator models every Wi-Fi command, and the tour draws every Wi-Fi event", async () => {
  const bench = await connected();
  await tour(bench);
  const ours = (table) => Object.keys(table).filter((name) => /^(sme|tcpip_dhcp)_/.test(name));
  expect(ours(COMMANDS).filter((name) => !bench.simulator.firmware.commands[name])).toEqual([]);
  expect(ours(EVENTS).filter((name) => bench.events(name).length === 0)).toEqual([]);
});

test("WPS joins the router whose button is pressed late, and keeps its password out of the mirror and the result", async () => {
  const { device, simulator, traffic } = await connected({ speed: 4 });
  const states = [];
  device.changed.add((state) => states.push(state));
  setTimeout(() => airActions.pressWps(simulator, WORKSHOP), 115_000);
  const joined = await finish(joinByWps(device));
  expect(joined).toMatchObject({ name: "Workshop", address: "192.168.1.160" });
  expect(JSON.stringify([joined, states])).not.toContain(JSON.stringify(utf8("gecko-demo")));
  expect(traffic.find(({ message }) => message.name === "sme_wps_credential_password").secret).toBeDefined();
});

test("WPS gives up when its countdown ends, however quick the simulator is", async () => {
  const { device, traffic } = await connected({ speed: 40 });
  expect((await failureOf(joinByWps(device))).message).toContain("within 120 s");
  const since = traffic.findLast(({ message }) => message.name === "sme_start_wps").at;
  expect(Math.round((traffic.at(-1).at - since) / 1000)).toBe(120);
  expect(device.state.wifiExtras.wps).toBeUndefined();
});

test("WPS stops in the module when cancelled, and fails if two buttons are pressed", async () => {
  const { device, simulator } = await connected();
  const controller = new AbortController();
  setTimeout(() => controller.abort(), 10_000);
  expect((await failureOf(joinByWps(device, undefined, controller))).kind).toBe("cancelled");
  expect(simulator.firmware.wifiExtras.wps.running).toBe(false);
  for (const router of [WORKSHOP, CAFE]) airActions.pressWps(simulator, router);
  expect((await failureOf(joinByWps(device))).code).toBe(RESULT.multiple_pbc_sessions);
});

test("PEAP needs a CA that signed the server, the server's name and the account's password", async () => {
  const { device, simulator } = await connected();
  expect((await failureOf(signIn(device, PEAP))).advice).toContain("CA certificate");
  const ca = await add(device, "ca.der");
  for (const wrong of [{ password: utf8("other") }, { serverName: utf8("other.example.com") }])
    expect((await failureOf(signIn(device, { ...PEAP, ca, ...wrong }))).code).toBe(RESULT.authentication_failure);
  expect((await finish(signIn(device, { ...PEAP, ca, serverName: utf8("radius.example.com") }))).address).toBe(
    "172.16.4.160",
  );
  simulator.world.networks.find(({ server }) => server).server.signedBy = new Uint8Array(16);
  expect((await failureOf(signIn(device, { ...PEAP, ca }))).code).toBe(RESULT.authentication_failure);
  await joinWorkshop(device);
  expect(simulator.firmware.wifiExtras.eap.isConfigured).toBe(false);
});

test("EAP-TLS asks for the private key, and joins once it is there", async () => {
  const { device } = await connected();
  const eap = { method: "tls", ca: await add(device, "ca.der"), certificate: await add(device, "rsa.der") };
  expect((await failureOf(signIn(device, eap))).advice).toContain("private key");
  await finish(addPrivateKey(device, { der: certificateFile("rsa-key.der"), fingerprint: eap.certificate }));
  expect((await finish(signIn(device, eap))).name).toBe("Corporate");
});

test("a dropped access point is lost after 5 s, unless it is back before", async () => {
  const { device, simulator } = await connected();
  await joinWorkshop(device);
  const after = async (on, ms) => {
    airActions.switchNetwork(simulator, { bssid: WORKSHOP, on });
    await vi.advanceTimersByTimeAsync(ms);
    return device.state.connection;
  };
  await after(false, 4000);
  expect((await after(true, 10_000)).status).toBe("connected");
  expect(await after(false, 5500)).toEqual({ status: "disconnected", endedWith: RESULT.ap_lost });
  expect((await joinWorkshop(device)).bssid).toBe("02:1a:11:00:00:02");
});

test("a weak signal shows in the readings, and hides the far networks", async () => {
  const { device, fault } = await connected();
  await joinWorkshop(device);
  await finish(readSignal(device));
  fault("weak-signal");
  await finish(readSignal(device));
  const [before, after] = device.state.wifiExtras.signal.map(({ value }) => value);
  expect(Math.abs(before - after - 35)).toBeLessThanOrEqual(4);
  const weak = await connected({ faults: ["weak-signal"] });
  expect((await finish(scan(weak.device, {}))).map(networkName)).toEqual(["Workshop", "Guest"]);
});

test("scans only the set channels, ranks them, and reports what three filters match", async () => {
  const { device } = await connected();
  const filter = (...data) => addScanFilter(device, { ie_id: 221, ie_data: Uint8Array.from(data) });
  for (const start of [[9], [8], [7]]) await finish(filter(...start));
  expect((await failureOf(filter())).message).toContain("only 3");
  await finish(removeScanFilter(device, 1));
  expect(await finish(filter(0x02, 0x1a))).toBe(1);
  await finish(setScanChannels(device, readChannels(" 6, 1 - 2 ", "Channels")));
  expect((await finish(scan(device, {}))).map(({ channel }) => channel)).toEqual([6, 1, 1]);
  expect(device.state.wifiExtras.matches).toMatchObject([{ bssid: WORKSHOP, ie_id: 221 }]);
  expect((await finish(rankNetworks(device, 2))).map(networkName)).toEqual(["Workshop", "Guest"]);
  expect(() => readChannels("1-14", "Channels")).toThrow(/^Channels must be/);
});
