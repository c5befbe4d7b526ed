import { createPrivateKey, X509Certificate } from "node:crypto";
import { isIP } from "node:net";
import {
  type ConnectionOptions,
  checkServerIdentity,
  createSecureContext,
  type DetailedPeerCertificate,
  type SecureContext,
  type TLSSocket,
} from "node:tls";
import { RESULT } from "../../protocol/results.ts";
import { TLS_FLAG } from "../../protocol/tls-flags.ts";
import { refuse } from "../../simulator/handlers.ts";
import type { TlsSettings } from "../../simulator/sockets/stack.ts";

const DATE_ERRORS = ["CERT_HAS_EXPIRED", "CERT_NOT_YET_VALID"];

function certificatePem(der: Uint8Array): string {
  return new X509Certificate(der).toString();
}

function keyPem(der: Uint8Array, password: Uint8Array): string | Buffer {
  const passphrase = password.length > 0 ? Buffer.from(password) : undefined;
  for (const type of ["pkcs8", "pkcs1", "sec1"] as const) {
    try {
      const key = createPrivateKey({ key: Buffer.from(der), format: "der", type, passphrase });
      return key.export({ format: "pem", type: "pkcs8" });
    } catch {
      // DER does not say which of the three forms it is in.
    }
  }
  throw new Error("The private key cannot be read.");
}

function contextFor({ trusted, identity }: TlsSettings): SecureContext {
  try {
    return createSecureContext({
      // Even an empty list replaces this machine's own roots.
      ca: trusted.map(certificatePem),
      cert: identity && certificatePem(identity.certificate),
      key: identity && keyPem(identity.key, identity.password),
      maxVersion: "TLSv1.2",
    });
  } catch {
    return refuse(RESULT.invalid_configuration);
  }
}

/** The handshake goes through whatever the server shows: the firmware judges the verdicts, by its verification mode. */
export function tlsOptions(settings: TlsSettings): ConnectionOptions {
  const { hostname } = settings;
  return {
    secureContext: contextFor(settings),
    servername: hostname && !isIP(hostname) ? hostname : undefined,
    rejectUnauthorized: false,
    checkServerIdentity: () => undefined,
  };
}

/** The flags of each certificate of the server's chain, its own first. */
export function verdictsOf(socket: TLSSocket, { hostname }: TlsSettings): number[] {
  const chain: DetailedPeerCertificate[] = [];
  let link = socket.getPeerCertificate(true);
  for (; link?.raw && !chain.includes(link); link = link.issuerCertificate) chain.push(link);
  if (chain.length === 0) return [TLS_FLAG.missing];
  const untrusted = !socket.authorized && !DATE_ERRORS.includes(String(socket.authorizationError));
  return chain.map(
    (certificate, depth) =>
      (Date.parse(certificate.valid_to) < Date.now() ? TLS_FLAG.expired : 0) |
      (Date.parse(certificate.valid_from) > Date.now() ? TLS_FLAG.not_yet_valid : 0) |
      (depth === 0 && hostname && checkServerIdentity(hostname, certificate) ? TLS_FLAG.wrong_name : 0) |
      (depth === chain.length - 1 && untrusted ? TLS_FLAG.not_trusted : 0),
  );
}
