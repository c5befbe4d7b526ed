import { formatIpv4, formatMac } from "./address.ts";
import { hexNumber, readUint, toHex } from "./bytes.ts";
import { AP_SECURITY, OPERATING_MODE, PS_KEY } from "./enums.ts";
import { type Names, nameOf } from "./field.ts";
import { printable } from "./text.ts";

export const FIRST_USER_KEY = 0x8000;

export type PsType = "mac" | "ipv4" | "ip-settings" | "uint32" | "text" | "password";

/** How system keys hold their values. The manual does not say: these were seen on a WF121, or follow from the name. */
const TYPES: Readonly<Record<number, { type: PsType; names?: Names }>> = {
  [PS_KEY.mac]: { type: "mac" },
  [PS_KEY.ipv4_settings]: { type: "ip-settings" },
  [PS_KEY.dns0_settings]: { type: "ipv4" },
  [PS_KEY.dns1_settings]: { type: "ipv4" },
  [PS_KEY.module_service]: { type: "uint32", names: OPERATING_MODE },
  [PS_KEY.ap_ssid]: { type: "text" },
  [PS_KEY.ap_channel]: { type: "uint32" },
  [PS_KEY.ap_pw]: { type: "password" },
  [PS_KEY.ap_security]: { type: "uint32", names: AP_SECURITY },
  [PS_KEY.client_ssid]: { type: "text" },
  [PS_KEY.client_pw]: { type: "password" },
  [PS_KEY.dhcps_space]: { type: "ipv4" },
  [PS_KEY.dhcps_mask]: { type: "ipv4" },
  [PS_KEY.dnss_url]: { type: "text" },
};

export function isSecretPsKey(key: number): boolean {
  return TYPES[key]?.type === "password";
}

export function psKeyName(key: number): string {
  return nameOf(PS_KEY, key) ?? `${key >= FIRST_USER_KEY ? "user" : "system"} ${hexNumber(key, 4)}`;
}

/** A stored value in words, unmasked. One of an unknown type or an unexpected length is shown as hex. */
export function formatPsValue(key: number, value: Uint8Array): string {
  const { type, names } = TYPES[key] ?? {};
  if (type === "text" || type === "password") return printable(value);
  if (type === "mac" && value.length === 6) return formatMac(value);
  if (type === "ipv4" && value.length === 4) return formatIpv4(value);
  if (type === "uint32" && value.length === 4) return nameOf(names ?? {}, readUint(value)) ?? String(readUint(value));
  if (type === "ip-settings" && value.length === 16) {
    const [address, mask, gateway] = [0, 4, 8].map((at) => formatIpv4(value.subarray(at, at + 4)));
    return `${address} mask ${mask} gateway ${gateway} flags ${toHex(value.subarray(12))}`;
  }
  return toHex(value, " ");
}
