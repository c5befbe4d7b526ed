import { expect, test, vi } from "vitest";
import { onNetwork } from "../../../test-support/on-network.ts";
import { connected, failureOf, finish, onFakeClock } from "../../../test-support/rig.ts";
import { tour } from "../../../test-support/tours/network.ts";
import { parseCommand, splitWords } from "../../protocol/command-line.ts";
import { EVENTS } from "../../protocol/messages.ts";
import { RESULT } from "../../protocol/results.ts";
import { utf8 } from "../../protocol/text.ts";
import { connect } from "../connection/connect.ts";
import { setAddress, setDnsServers } from "../ip/configure.ts";
import { leave } from "../wifi/leave.ts";
import { lookUp } from "./look-up.ts";
import { startMdns } from "./mdns.ts";
import { joinGroup, leaveGroup } from "./multicast.ts";
import { addService, removeAllServices, removeService, startService } from "./services.ts";

onFakeClock();

const service = (instance, more) => ({
  instance,
  type: "_http._tcp",
  protocol: "tcp",
  port: 80,
  attributes: ["path=/"],
  ...more,
});

async function withMdns() {
  const bench = await onNetwork();
  await finish(startMdns(bench.device, { name: "bench.local" }));
  return bench;
}

test("the tour draws every event of these subjects", async () => {
  const bench = await connected();
  await tour(bench);
  const names = Object.keys(EVENTS).filter((name) => /^(https_|tcpip_(configuration|dns|mdns))/.test(name));
  expect(names).toHaveLength(16);
  expect(names.filter((name) => bench.events(name).length === 0)).toEqual([]);
});

test.each([
  ["localhost", "127.0.0.1", "DNS"],
  [" https://Echo.Example./page ", "192.168.1.1", "DNS"],
  ["printer.local", "192.168.1.40", "mDNS"],
])("looks up %s", async (name, address, by) => {
  const { device } = await onNetwork();
  expect(await finish(lookUp(device, { name }))).toMatchObject({ address, by });
  expect(device.state.network.lookUps).toMatchObject([{ address, by }]);
});

test("tells an unknown name from a silent server and from no network", async () => {
  const { device, fault } = await onNetwork();
  expect((await failureOf(lookUp(device, { name: "nobody.example" }))).code).toBe(RESULT.tcp_unknown_host);
  fault("dns-failure");
  expect((await failureOf(lookUp(device, { name: "example.com" }))).advice).toMatch(/No DNS server answered/);
  await finish(leave(device));
  expect((await failureOf(lookUp(device, { name: "example.com" }))).advice).toMatch(/Join a network/);
});

test("reaches a DNS server beyond the subnet only through the router", async () => {
  const { device } = await onNetwork();
  await finish(setAddress(device, { address: "192.168.1.20", netmask: "24", gateway: "" }));
  expect((await failureOf(lookUp(device, { name: "example.com" }))).code).toBe(RESULT.tcp_timeout);
  await finish(setDnsServers(device, { dns1: "192.168.1.1" }));
  expect((await finish(lookUp(device, { name: "example.com" }))).address).toBe("192.0.2.10");
});

test("the simulator keeps the manual's order and limits", async () => {
  const { device } = await onNetwork();
  const resultOf = async (line) => (await finish(device.send(parseCommand(splitWords(line))))).fields.result;
  const steps = [
    ["tcpip_mdns_start", RESULT.tcp_hostname_not_set],
    ["tcpip_mdns_stop", RESULT.tcp_service_not_running],
    ["tcpip_dnssd_start_service index=0", RESULT.invalid_param],
    ["tcpip_dnssd_add_service port=80 protocol=0 service=http", 0],
    ["tcpip_dnssd_start_service index=0", RESULT.invalid_configuration],
    [`tcpip_dnssd_add_service_attribute index=0 attribute=${"x".repeat(63)}`, 0],
    ["tcpip_dnssd_add_service_attribute index=0 attribute=xy", RESULT.out_of_memory],
    ["tcpip_dnssd_add_service_attribute index=0 attribute=x", 0],
    ["tcpip_multicast_join address=192.0.2.1", RESULT.invalid_param],
  ];
  for (const [line, result] of steps) expect(await resultOf(line), line).toBe(result);
});

test("advertises three services, refuses a fourth, and reuses a freed place", async () => {
  const { device } = await withMdns();
  for (const name of ["A", "B", "C"]) await finish(addService(device, service(name)));
  expect((await failureOf(addService(device, service("D")))).advice).toMatch(/holds 3/);
  await finish(removeService(device, { index: 1 }));
  expect(await finish(addService(device, service("D")))).toEqual({ index: 1 });
  expect(device.state.network.services[1]).toMatchObject({
    instance: utf8("D"),
    type: utf8("http"),
    attributes: [utf8("path=/")],
    status: "running",
  });
});

test("leaves no half of a service behind", async () => {
  const { device, fault, sent } = await withMdns();
  expect((await failureOf(addService(device, service("A", { attributes: ["é".repeat(33)] })))).message).toMatch(
    /^Attributes .* not 66/,
  );
  expect(sent()).not.toContain("tcpip_dnssd_add_service");
  fault("refuse=tcpip_dnssd_add_service_attribute");
  await failureOf(addService(device, service("A")));
  expect(await finish(addService(device, service("A")))).toEqual({ index: 0 });
});

test("keeps a service that could not start, and starts it later", async () => {
  const { device } = await onNetwork();
  expect((await failureOf(addService(device, service("A")))).advice).toMatch(/Start mDNS/);
  await finish(startMdns(device, { name: "bench" }));
  await finish(startService(device, { index: 0 }));
  expect(device.state.network.services).toMatchObject([{ status: "running" }]);
});

test("renames mDNS and clears services that were set up before the console came", async () => {
  const { device } = await withMdns();
  await finish(addService(device, service("A")));
  await finish(device.link.close());
  await finish(connect(device));
  expect(device.state.network).toEqual({});
  expect(await finish(removeAllServices(device))).toBe(1);
  await finish(startMdns(device, { name: "other" }));
  expect((await finish(lookUp(device, { name: "other.local" }))).address).toBe("192.168.1.160");
});

test("follows a name conflict, a lost network and a restart", async () => {
  const { device, simulator, fault } = await withMdns();
  await finish(addService(device, service("A")));
  fault("name-conflict");
  expect((await failureOf(addService(device, service("B")))).code).toBe(RESULT.tcp_hostname_conflict);
  await finish(leave(device));
  await vi.advanceTimersByTimeAsync(100);
  const lost = { status: "stopped", reason: RESULT.disconnected };
  expect(device.state.network).toMatchObject({ mdns: lost, services: [lost, { status: "failed" }] });
  simulator.reset();
  await vi.advanceTimersByTimeAsync(1000);
  expect(device.state.network).toEqual({ complete: true, mdns: { status: "stopped" } });
});

test("joins four groups at most, and on SDK 1.1 only local ones", async () => {
  const { device } = await connected();
  for (const last of [1, 2, 3, 4]) await finish(joinGroup(device, { address: `239.0.0.${last}` }));
  expect((await failureOf(joinGroup(device, { address: "239.0.0.5" }))).advice).toMatch(/4 groups/);
  await finish(leaveGroup(device, { address: "239.0.0.2" }));
  expect(device.state.network.groups).toEqual(["239.0.0.1", "239.0.0.3", "239.0.0.4"]);
  const old = await connected({ sdk: "1.1" });
  expect((await failureOf(joinGroup(old.device, { address: "239.0.0.1" }))).advice).toMatch(/SDK 1.2/);
});
