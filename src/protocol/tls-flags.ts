import { hexNumber } from "./bytes.ts";

/** The flags of `tcpip_tls_verify_result`. The manual gives no bits: these are mbed TLS's, and assumed. */
export const TLS_FLAG = {
  expired: 0x01,
  revoked: 0x02,
  wrong_name: 0x04,
  not_trusted: 0x08,
  missing: 0x40,
  skipped: 0x80,
  not_yet_valid: 0x200,
} as const;

const WORDS: Record<keyof typeof TLS_FLAG, string> = {
  expired: "has expired",
  revoked: "has been revoked",
  wrong_name: "is for another host name",
  not_trusted: "is not signed by a CA that the module trusts",
  missing: "was not sent",
  skipped: "was not checked",
  not_yet_valid: "is not valid yet",
};

/** The verdict on one certificate of a server's chain, as a sentence. */
export function describeVerdict({ depth, flags }: { depth: number; flags: number }): string {
  const subject = depth === 0 ? "The server's certificate" : `The issuer's certificate at depth ${depth}`;
  const names = (Object.keys(WORDS) as (keyof typeof WORDS)[]).filter((name) => flags & TLS_FLAG[name]);
  const faults = names.map((name) => WORDS[name]);
  const rest = names.reduce((left, name) => left & ~TLS_FLAG[name], flags);
  if (rest) faults.push(`failed a check of unknown meaning (${hexNumber(rest, 4)})`);
  return `${subject} ${faults.join(", and ") || "passed"}.`;
}
