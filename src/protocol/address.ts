import { parseHex, toHex, uintBytes } from "./bytes.ts";

export const NO_MAC = "00:00:00:00:00:00";
export const NO_ADDRESS = "0.0.0.0";

export function formatMac(bytes: Uint8Array): string {
  return toHex(bytes, ":");
}

/** Reads a MAC with colons, dashes, dots or nothing between its digits. */
export function parseMac(text: string): Uint8Array | undefined {
  const bytes = parseHex(text.replaceAll(".", " "));
  return bytes?.length === 6 ? bytes : undefined;
}

/** A module whose flash was fully erased has lost the unique half of its MAC. */
export function isErasedMac(mac: string): boolean {
  return mac.endsWith("ff:ff:ff");
}

export function formatIpv4(bytes: Uint8Array, at = 0): string {
  return `${bytes[at]}.${bytes[at + 1]}.${bytes[at + 2]}.${bytes[at + 3]}`;
}

export function parseIpv4(text: string): Uint8Array | undefined {
  const parts = text.split(".").map((part) => part.trim());
  const valid = parts.length === 4 && parts.every((part) => /^\d{1,3}$/.test(part) && Number(part) < 256);
  return valid ? Uint8Array.from(parts, Number) : undefined;
}

/** Zero for what is no address. */
export function ipv4Number(address: string): number {
  return parseIpv4(address)?.reduce((sum, byte) => sum * 256 + byte, 0) ?? 0;
}

export function ipv4Of(value: number): string {
  return formatIpv4(uintBytes(value, 4).reverse());
}
