import { ipv4Address, mustBe, type Reader } from "../../protocol/readers.ts";
import { utf8 } from "../../protocol/text.ts";

export const SERVICE_LIMIT = 3;
export const GROUP_LIMIT = 4;
export const ATTRIBUTE_BYTES = 64;

const LOCAL = /\.local\.?$/i;

export function isLocalName(name: string): boolean {
  return LOCAL.test(name);
}

/** One part of a name. A `.local` behind it is dropped. */
export const hostLabel: Reader<string> = (text, label) => {
  const name = text.trim().replace(LOCAL, "");
  const isValid = /^[a-z\d]([a-z\d-]{0,61}[a-z\d])?$/i.test(name);
  return isValid ? name : mustBe(label, "1 to 63 letters, digits and inner hyphens, such as sensor-12");
};

/** A name to look up. Of a pasted URL its host is taken, and an international name becomes its ASCII form. */
export const domainName: Reader<string> = (text, label) => {
  const url = text.includes("://") ? text.trim() : `http://${text.trim()}`;
  const name = URL.canParse(url) ? new URL(url).hostname.replace(/\.$/, "") : "";
  const isValid = name.length <= 253 && name.split(".").every((part) => /^[\w-]{1,63}$/.test(part));
  return isValid && !/^[\d.]+$/.test(name) ? name : mustBe(label, "a name such as www.example.com or printer.local");
};

/** `http`, also when written `_http` or `_http._tcp.local`. The transport that is written must be the chosen one. */
export function serviceType(protocol: "tcp" | "udp"): Reader<string> {
  return (text, label) => {
    const [, type, written] = /^_?([a-z\d-]{1,15})(?:\._(tcp|udp))?$/i.exec(text.trim().replace(LOCAL, "")) ?? [];
    if (written && written.toLowerCase() !== protocol) mustBe(label, `a type of the chosen protocol, _${protocol}`);
    return type ?? mustBe(label, "1 to 15 letters, digits and hyphens, such as http");
  };
}

/** One `key=value` on each line. */
export const serviceAttributes: Reader<string[]> = (text, label) => {
  const lines = text.split(/[\r\n]/).map((line) => line.trim());
  const attributes = lines.filter((line) => line !== "");
  const size = utf8(attributes.join("")).length;
  if (size > ATTRIBUTE_BYTES) mustBe(label, `at most ${ATTRIBUTE_BYTES} bytes in all, not ${size}`);
  if (attributes.some((line) => line.startsWith("="))) mustBe(label, "lines that start with a key, such as path=/");
  return attributes;
};

export const groupAddress: Reader<string> = (text, label) => {
  const address = ipv4Address(text, label);
  const first = Number.parseInt(address, 10);
  const isGroup = first >= 224 && first <= 239 && !/^224\.0\.0\.[01]$/.test(address);
  return isGroup ? address : mustBe(label, "from 224.0.0.2 to 239.255.255.255");
};
