import { Failure } from "../../protocol/failure.ts";
import { hexBytes, trimmedText } from "../../protocol/readers.ts";
import { flag, oneOfWords, option, type ValuesOf } from "../jobs/fields.ts";
import type { SocketRequest } from "./conversation.ts";
import { chosenName, nameToCheck } from "./server-name.ts";
import type { SocketTarget } from "./socket-target.ts";

export const TLS_FIELDS = {
  verify: option(
    "mode",
    oneOfWords({ mandatory: 2, optional: 1, none: 0 }),
    "TLS: mandatory (the default), optional or none",
  ),
  serverName: option(
    "name",
    trimmedText(1, 255),
    "TLS: the name that the certificate must have; needed if the host is an address",
  ),
  noNameCheck: flag("TLS: accept a trusted certificate for any name"),
  certificate: option(
    "fingerprint",
    hexBytes(1, 255),
    'TLS: the client certificate to show, as "wgm cert list" prints it',
  ),
};

export function socketRequest(target: SocketTarget, values: ValuesOf<typeof TLS_FIELDS>): SocketRequest {
  const { verify, serverName, noNameCheck, certificate } = values;
  if (target.scheme !== "tls" && (noNameCheck || (verify ?? serverName ?? certificate) !== undefined))
    throw new Failure("input", `The TLS options do nothing for ${target.scheme}://.`, "Use tls://HOST:PORT.");
  const check = { authMode: verify, hostname: chosenName(serverName, noNameCheck) };
  if (target.scheme === "tls" && target.host) nameToCheck(target.host, check);
  return { ...target, ...check, certificate };
}
