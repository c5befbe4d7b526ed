import { RESULT } from "../../protocol/results.ts";

const REASONS: Record<string, number> = {
  ECONNREFUSED: RESULT.tcp_reset,
  ECONNRESET: RESULT.tcp_reset,
  EPIPE: RESULT.tcp_reset,
  ETIMEDOUT: RESULT.tcp_timeout,
  EADDRINUSE: RESULT.tcp_in_use,
  EADDRNOTAVAIL: RESULT.tcp_in_use,
  EACCES: RESULT.tcp_illegal_value,
  ENETUNREACH: RESULT.tcp_routing,
  EHOSTUNREACH: RESULT.tcp_routing,
};

/** The result code that the module would give for an error of a real socket. */
export function reasonFor({ code = "" }: NodeJS.ErrnoException): number {
  return REASONS[code] ?? RESULT.tcp_abort;
}
