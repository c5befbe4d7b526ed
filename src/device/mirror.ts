import type { Traffic } from "../protocol/traffic.ts";
import { type CertificatesState, reduceCertificates } from "./certificates/state.ts";
import { type EndpointsState, reduceEndpoints } from "./endpoints/state.ts";
import { type IdentityState, reduceIdentity } from "./identity/state.ts";
import { type IpState, reduceIp } from "./ip/state.ts";
import { newsIn } from "./news.ts";
import { reduceStoredKeys, type StoredKeysState } from "./stored-keys/state.ts";
import { type ConnectionState, reduceConnection } from "./wifi/connection-state.ts";
import { type RadioState, reduceRadio } from "./wifi/radio-state.ts";
import { reduceScan, type ScanState } from "./wifi/scan-state.ts";

/** What the module is doing, as far as its messages tell. Whatever is undefined is unknown. */
export interface Mirror {
  identity: IdentityState;
  radio: RadioState;
  connection: ConnectionState;
  scan: ScanState;
  ip: IpState;
  endpoints: EndpointsState;
  storedKeys: StoredKeysState;
  certificates: CertificatesState;
}

export const UNKNOWN: Mirror = {
  identity: {},
  radio: {},
  connection: {},
  scan: { scanning: false, networks: [] },
  ip: {},
  endpoints: {},
  storedKeys: {},
  certificates: {},
};

/** The parts of `next` that are not those of `previous`. */
export function changedParts(previous: Mirror, next: Mirror): Partial<Mirror> {
  return Object.fromEntries(Object.entries(next).filter(([name, part]) => part !== previous[name as keyof Mirror]));
}

/** Pure, so a capture replayed through it gives the state that the live link had. An unchanged part keeps its identity. */
export function reduce(mirror: Mirror, traffic: Pick<Traffic, "message" | "answers">): Mirror {
  const news = newsIn(traffic);
  if (!news) return mirror;
  const next: Mirror = {
    identity: reduceIdentity(mirror.identity, news),
    radio: reduceRadio(mirror.radio, news),
    connection: reduceConnection(mirror.connection, news),
    scan: reduceScan(mirror.scan, news),
    ip: reduceIp(mirror.ip, news),
    endpoints: reduceEndpoints(mirror.endpoints, news),
    storedKeys: reduceStoredKeys(mirror.storedKeys, news),
    certificates: reduceCertificates(mirror.certificates, news),
  };
  let name: keyof Mirror;
  for (name in next) if (next[name] !== mirror[name]) return next;
  return mirror;
}
