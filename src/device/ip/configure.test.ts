import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { onNetwork } from "../../../test-support/on-network.ts";
import { connected, failureOf, finish, onFakeClock } from "../../../test-support/rig.ts";
import { utf8 } from "../../protocol/text.ts";
import { setAddress, setDhcpHostname, setDnsServers } from "./configure.ts";
import { checkedStaticAddress } from "./static-address.ts";

onFakeClock();

const STATIC = { address: "192.168.1.20", netmask: "255.255.255.0", gateway: "192.168.1.1" };

test("goes to a static address and back to a lease, and keeps the static one stored", async () => {
  const { device, simulator } = await onNetwork();
  await finish(setAddress(device, { ...STATIC, address: " 192.168.001.020 ", netmask: "/24" }));
  expect(device.state.ip).toMatchObject({ ...STATIC, dhcp: false });
  await finish(setAddress(device, "dhcp"));
  await vi.advanceTimersByTimeAsync(1000);
  expect(device.state.ip).toMatchObject({ address: "192.168.1.160", dhcp: true });
  expect([...simulator.flash.keys.get(2).subarray(0, 4)]).toEqual([192, 168, 1, 20]);
});

test.each([
  [{ netmask: "255.0.255.0" }, /^Mask must be a run/],
  [{ netmask: "0.0.0.0" }, /^Mask/],
  [{ gateway: "192.168.2.1" }, /^Gateway .* 192.168.1.1 to 192.168.1.254/],
  [{ address: "192.168.1.255" }, /^Address must be within/],
  [{ address: "192.168.1.0" }, /^Address must be within/],
  [{ address: "224.0.0.5" }, /^Address/],
])("refuses %o by name, and sends nothing", async (wrong, message) => {
  const { device, sent } = await connected();
  expect((await failureOf(setAddress(device, { ...STATIC, ...wrong }))).message).toMatch(message);
  expect(sent()).toEqual([]);
});

test("takes a gateway exactly if it shares the address's prefix", () => {
  const property = fc.property(fc.integer({ min: 1, max: 24 }), fc.nat(255), fc.nat(255), (length, a, b) => {
    const check = () =>
      checkedStaticAddress({ address: `172.16.${a}.9`, netmask: `${length}`, gateway: `172.16.${b}.1` });
    if (length <= 16 || a >> (24 - length) === b >> (24 - length)) check();
    else expect(check).toThrow(/^Gateway/);
  });
  fc.assert(property);
});

test("sets only the DNS server that is given, and the host name", async () => {
  const { device, simulator } = await onNetwork();
  await finish(setDnsServers(device, { dns1: "192.0.2.53" }));
  await finish(setDhcpHostname(device, { name: " bench-1 " }));
  expect(device.state.ip).toMatchObject({ dns0: "192.168.1.1", dns1: "192.0.2.53" });
  expect(simulator.flash.keys.has(3)).toBe(false);
  expect(simulator.firmware.ip.hostname).toEqual(utf8("bench-1"));
});
