import { ipv4Number, ipv4Of, NO_ADDRESS } from "../../protocol/address.ts";
import { ipv4Address, mustBe, type Reader } from "../../protocol/readers.ts";

export interface StaticAddress {
  address: string;
  netmask: string;
  /** 0.0.0.0 for none. */
  gateway: string;
}

/** A mask with dots, or its length as `24` or `/24`. It must leave room for two hosts. */
export const subnetMask: Reader<string> = (text, label) => {
  for (let length = 1; length <= 30; length++) {
    const mask = ipv4Of(-1 << (32 - length));
    if (text.trim().replace(/^\/\s*/, "") === String(length) || ipv4Number(text) === ipv4Number(mask)) return mask;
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
  const first = ((ipv4Number(address) & ipv4Number(netmask)) >>> 0) + 1;
  const last = first + ~ipv4Number(netmask) - 2;
  const range = `within the subnet, from ${ipv4Of(first)} to ${ipv4Of(last)}`;
  const isInside = (host: string): boolean => ipv4Number(host) >= first && ipv4Number(host) <= last;
  if (!isInside(address)) mustBe("Address", range);
  if (gateway !== NO_ADDRESS && !isInside(gateway)) mustBe("Gateway", range);
  return { address, netmask, gateway };
}
