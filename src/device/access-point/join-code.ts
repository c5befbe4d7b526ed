import type { Security } from "./settings.ts";

const TYPES: Record<Security, string> = { open: "nopass", wep: "WEP", wpa: "WPA", wpa2: "WPA" };

interface Invitation {
  name: string;
  security: Security;
  password: string;
  hidden: boolean;
}

function escaped(text: string): string {
  return text.replace(/[\\;,:"]/g, "\\$&");
}

/** The text of the QR code that phones join a network by. It holds the password. */
export function joinCode({ name, security, password, hidden }: Invitation): string {
  const key = security === "open" ? "" : `P:${escaped(password)};`;
  return `WIFI:T:${TYPES[security]};S:${escaped(name)};${key}${hidden ? "H:true;" : ""};`;
}
