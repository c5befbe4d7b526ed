import { formatIpv4, NO_ADDRESS, parseIpv4 } from "../../protocol/address.ts";
import { uintBytes } from "../../protocol/bytes.ts";
import { ipv4Address, mustBe, type Reader } from "../../protocol/readers.ts";

export interface StaticAddress {
  address: string;
  netmask: string;
  /** 0.0.0.0 for none. */
  gateway: string;
}

function numberOf(address: string): number {
  return parseIpv4(address)?.reduce((sum, byte) => sum * 256 + byte, 0) ?? 0;
}

function addressOf(value: number): string {
  return formatIpv4(uintBytes(value, 4).reverse());
}

/** A mask with dots, or its length as `24` or `/24`. It must leave room for two hosts. */
export const subnetMask: Reader<string> = (text, label) => {
  for (let length = 1; length <= 30; length++) {
    const mask = addressOf(-1 << (32 - length));
    if (text.trim().replace(/^\/\s*/, "") === String(length) || numberOf(text) === numberOf(mask)) return mask;
  }
  return mustBe(label, "a run of 1 to 30 ones and then zeros, such as 255.255.255.0 or /24");
};

/** An address that one device can have. */
export const hostAddress: Reader<string> = (text, label) => {
  const address = ipv4Address(text, label);
  const first = Number.parseInt(address, 10);
  if (first === 0 || first === 127 || first >= 224)
    mustBe(label, "a device's own, not a loopback, multicast or reserved one");
  return address;
};

/** Nothing, or 0.0.0.0, stands for none. */
export const hostAddressOrNone: Reader<string> = (text, label) =>
  text.trim() === "" || ipv4Address(text, label) === NO_ADDRESS ? NO_ADDRESS : hostAddress(text, label);

/** Refuses settings with which the module could not talk to its network. */
export function checkedStaticAddress(given: StaticAddress): StaticAddress {
  const address = hostAddress(given.address, "Address");
  const netmask = subnetMask(given.netmask, "Mask");
  const gateway = hostAddressOrNone(given.gateway, "Gateway");
  const first = ((numberOf(address) & numberOf(netmask)) >>> 0) + 1;
  const last = first + ~numberOf(netmask) - 2;
  const range = `within the subnet, from ${addressOf(first)} to ${addressOf(last)}`;
  const isInside = (host: string): boolean => numberOf(host) >= first && numberOf(host) <= last;
  if (!isInside(address)) mustBe("Address", range);
  if (gateway !== NO_ADDRESS && !isInside(gateway)) mustBe("Gateway", range);
  return { address, netmask, gateway };
}
