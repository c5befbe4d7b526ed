import { NO_BYTES } from "../../protocol/bytes.ts";
import { Failure } from "../../protocol/failure.ts";
import { utf8 } from "../../protocol/text.ts";
import { domainName } from "../network/names.ts";
import { isAddress } from "./socket-target.ts";

const VERIFY_NONE = 0;

export interface NameCheck {
  /** 0 checks nothing, 1 only reports, and 2, the default, refuses a server that fails. */
  authMode?: number;
  /**
   * The name that the certificate must have, which needs SDK 1.2. An empty one accepts any name. It may be left out if the
   * host is a name, which is then checked.
   */
  hostname?: Uint8Array;
}

/** The name that a TLS server's certificate must have. It is empty only if the user has said that any name will do. */
export function nameToCheck(host: string, { authMode, hostname }: NameCheck): Uint8Array {
  if (hostname) return hostname;
  if (!isAddress(host)) return utf8(domainName(host, "Name"));
  if (authMode === VERIFY_NONE) return NO_BYTES;
  throw new Failure(
    "input",
    `TLS to the address ${host} needs the name that the server's certificate must have.`,
    "Give that name (--server-name), or accept a trusted certificate for any name (--no-name-check).",
  );
}

/** A user's two ways to choose, as one `hostname`. */
export function chosenName(serverName: Uint8Array | undefined, anyName: boolean | undefined): Uint8Array | undefined {
  if (serverName && anyName) throw new Failure("input", "Give --server-name or --no-name-check, not both.");
  return anyName ? NO_BYTES : serverName;
}
