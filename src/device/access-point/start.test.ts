import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { connected, failureOf, finish, onFakeClock } from "../../../test-support/rig.ts";
import { parseCommand, splitWords } from "../../protocol/command-line.ts";
import { errorCodeOf, RESULT } from "../../protocol/results.ts";
import { utf8 } from "../../protocol/text.ts";
import { airActions } from "../../simulator/actions/air.ts";
import { connect } from "../connection/connect.ts";
import { join } from "../wifi/join.ts";
import { turnRadioOff } from "../wifi/radio.ts";
import { describeWifi } from "../wifi/status.ts";
import { acceptClient, disconnectClient, listClients } from "./clients.ts";
import { configurePool } from "./dhcp.ts";
import { joinCode } from "./join-code.ts";
import { poolOf } from "./pool.ts";
import { startAccessPoint, startGroup } from "./start.ts";
import { stopAccessPoint } from "./stop.ts";

onFakeClock();

const BENCH = { ssid: utf8("Bench"), channel: 6, security: "wpa2", password: "bench-secret", dhcp: true };
const POOL = { first: "192.168.1.253", mask: "255.255.255.0", leaseSeconds: 600, routing: false };
const { clientArrives, clientLeaves } = airActions;

async function running(settings, start = startAccessPoint) {
  const bench = await connected();
  await finish(start(bench.device, { ...BENCH, ...settings }));
  return bench;
}

test("goes from any role to any other, across connections, and never hangs the firmware", async () => {
  const steps = {
    "Access point": (device) => startAccessPoint(device, BENCH),
    "Wi-Fi Direct group": (device) => startGroup(device, BENCH),
    Joined: (device) => join(device, { ssid: utf8("Guest") }),
    "Radio off": (device) => turnRadioOff(device),
  };
  const anySteps = fc.array(fc.tuple(fc.constantFrom(...Object.keys(steps)), fc.boolean()), { maxLength: 5 });
  const property = fc.asyncProperty(anySteps, async (roles) => {
    const { device, simulator } = await connected();
    for (const [role, reconnect] of roles) {
      await finish(steps[role](device));
      if (reconnect) await finish(connect(device));
      expect(describeWifi(device.state)).toContain(role);
      expect(simulator.firmware.accessPoint.running).toBe(/point|group/.test(role));
    }
  });
  await fc.assert(property, { numRuns: 40 });
});

test("applies every setting, and a later start undoes them", async () => {
  const elements = Uint8Array.of(0xdd, 1, 7);
  const { device, simulator } = await running({ hidden: true, isolated: true, limit: 2, cleanup: 9, elements });
  const { beacon, clients } = simulator.firmware.accessPoint;
  expect(beacon).toEqual({ ssid: BENCH.ssid, channel: 6, hidden: true, elements });
  expect(clients.settings).toEqual({ limit: 2, cleanupSeconds: 9, keepaliveSeconds: 14, isolated: true });
  expect(JSON.stringify(device.state)).not.toContain(JSON.stringify(utf8(BENCH.password)));
  await finish(startAccessPoint(device, BENCH));
  expect([beacon.hidden, beacon.elements.length, clients.settings.isolated]).toEqual([false, 0, false]);
});

test.each([
  [{ password: "short" }, /password must be 8 to 63/],
  [{ security: "wep" }, /5 or 13/],
  [{ ssid: utf8("Café") }, /ASCII/],
  [{ channel: 14 }, /channel/],
  [{ limit: 11 }, /limit/],
  [{ elements: Uint8Array.of(0xdd, 0) }, /1\.2/],
])("refuses %o before it sends anything", async (bad, words) => {
  const { device, sent } = await connected({ sdk: "1.1" });
  expect((await failureOf(startAccessPoint(device, { ...BENCH, ...bad }))).message).toMatch(words);
  expect(sent()).toEqual([]);
});

test("scans before it uses channel 13, and blames the channel if no network allows it", async () => {
  const { device, simulator } = await running({ channel: 13 });
  simulator.world.networks = [];
  expect((await failureOf(startAccessPoint(device, { ...BENCH, channel: 13 }))).advice).toContain("1 to 11");
});

test.each([
  ["stopped", [], (device) => startAccessPoint(device, BENCH).then(() => stopAccessPoint(device))],
  ["found running and stopped", ["access-point-running"], (device) => stopAccessPoint(device)],
  ["failed", ["access-point-failure"], (device) => startAccessPoint(device, BENCH).catch(() => {})],
  [
    "cancelled as it started",
    [],
    (device) => {
      const controller = new AbortController();
      device.link.traffic.add(({ message }) => message.name === "sme_start_ap_mode" && controller.abort());
      return startAccessPoint(device, BENCH, { signal: controller.signal }).catch(() => {});
    },
  ],
])("an access point that was %s is off, and the next connection sees that", async (_, faults, work) => {
  const { device, simulator } = await connected({ faults });
  await finish(work(device));
  await vi.advanceTimersByTimeAsync(5000);
  await finish(connect(device));
  expect([simulator.firmware.accessPoint.running, describeWifi(device.state)]).toEqual([false, "Not joined"]);
});

test("lists clients and leases up to the limit and the end of the pool, and gives a freed address to one that waits", async () => {
  const { device, simulator } = await running({ limit: 3 });
  await finish(configurePool(device, POOL));
  const [first, second, third] = [1, 2, 3].map(() => clientArrives(simulator));
  expect(() => clientArrives(simulator)).toThrow(/limit of 3/);
  const leases = async () => {
    await vi.advanceTimersByTimeAsync(1000);
    return Object.fromEntries((await finish(listClients(device))).map(({ mac, address }) => [mac, address]));
  };
  expect(await leases()).toEqual({ [first]: "192.168.1.253", [second]: "192.168.1.254", [third]: null });
  await finish(disconnectClient(device, first));
  await finish(connect(device));
  expect(await leases()).toEqual({ [second]: "192.168.1.254", [third]: "192.168.1.253" });
  expect(poolOf(device.state)).toEqual(POOL);
});

test("gives no lease without the DHCP server, and notices a vanished client only after minutes", async () => {
  const { device, simulator } = await running({ dhcp: false });
  const mac = clientArrives(simulator);
  await vi.advanceTimersByTimeAsync(5000);
  clientLeaves(simulator, { mac, silently: true });
  await vi.advanceTimersByTimeAsync(179_000);
  expect(await finish(listClients(device))).toMatchObject([{ mac, address: null }]);
  await vi.advanceTimersByTimeAsync(92_000);
  expect(device.state.accessPoint.clients).toEqual([]);
});

test("a Wi-Fi Direct client waits 5 s, however quick the simulator is", async () => {
  const { device, simulator } = await connected({ speed: 40 });
  await finish(startGroup(device, BENCH));
  const [quick, slow] = [clientArrives(simulator), clientArrives(simulator)];
  await vi.advanceTimersByTimeAsync(4900);
  await finish(acceptClient(device, quick));
  await vi.advanceTimersByTimeAsync(200);
  expect((await failureOf(acceptClient(device, slow))).advice).toContain("5 s");
  expect(device.state.accessPoint.clients).toMatchObject([{ mac: quick }]);
});

test("the simulator refuses what the manual forbids", async () => {
  const { device } = await running();
  const resultOf = async (line) => errorCodeOf(await finish(device.send(parseCommand(splitWords(line)))));
  expect(await resultOf("sme_set_ap_custom_ie ie=dd00")).toBe(RESULT.wrong_state);
  expect(await resultOf("sme_stop_p2p_group")).toBe(RESULT.wrong_operating_mode);
  expect(await resultOf("sme_start_wps")).toBe(RESULT.wrong_operating_mode);
  expect(await resultOf("sme_ap_client_disconnect mac_address=020000000001")).toBe(RESULT.not_found);
  expect(await resultOf("tcpip_dhcp_configure address=10.0.0.2 subnet_mask=255.0.255.0 lease_time=1")).toBe(
    RESULT.invalid_param,
  );
  await finish(stopAccessPoint(device));
  expect(await resultOf("sme_set_ap_custom_ie ie=dd0201")).toBe(RESULT.invalid_param);
  expect(await resultOf("sme_start_ap_mode channel=1 security=wep ssid=x")).toBe(RESULT.invalid_password);
  expect(await resultOf("tcpip_dhcp_clients")).toBe(RESULT.wrong_state);
});

test("the join code escapes what would end a field, and an open network's has no password", () => {
  const network = { name: 'a;b,"c"', password: "p:\\q", hidden: true };
  expect(joinCode({ ...network, security: "wpa2" })).toBe(String.raw`WIFI:T:WPA;S:a\;b\,\"c\";P:p\:\\q;H:true;;`);
  expect(joinCode({ ...network, name: "x", hidden: false, security: "open" })).toBe("WIFI:T:nopass;S:x;;");
});
