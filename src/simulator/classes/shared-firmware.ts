import type { Event, EventFields, EventName } from "../../protocol/messages.ts";
import type { Board } from "../board.ts";
import type { StoredCertificate } from "../flash.ts";
import type { Network, SignInServer } from "../world/air.ts";

export interface Addresses {
  address: string;
  netmask: string;
  gateway: string;
}

/** A part that raises the events of its state at a sync. */
interface Reporting {
  report(): void;
}

/** All that a part may use of the firmware and of the other parts. Each member is described in its part. */
export interface SharedFirmware {
  readonly board: Board;
  readonly hasSdk12: boolean;
  emit<Name extends EventName>(name: Name, fields: EventFields<Name>): void;
  tellScript(raised: Event): void;
  interfaceChanged(isUp: boolean): void;

  readonly store: {
    save(key: number, value: Uint8Array): void;
    saveQuietly(key: number, value: Uint8Array): boolean;
    saveNumber(key: number, value: number): void;
    load(key: number, length: number): Uint8Array | undefined;
    loadNumber(key: number): number | undefined;
  };
  readonly config: Reporting & { readonly mac: string; radioStarted(): void };
  readonly radio: Reporting & {
    readonly mode: number;
    require(mode?: number): void;
    nothingToDo(): void;
    start(mode?: number): void;
  };
  readonly scanner: Reporting & {
    readonly scanning: boolean;
    readonly heardOfHighChannels: boolean;
    listed(bssid: string): EventFields<"sme_scan_result"> | undefined;
    reachable(): Network[];
    audible(): Network[];
    signalOf(network: Network): number;
    clear(): void;
  };
  readonly station: Reporting & {
    readonly busy: boolean;
    readonly network: Network | undefined;
    drop(reason: number): void;
    requireIdle(): void;
  };
  readonly accessPoint: {
    readonly running: boolean;
    readonly onAir: "accessPoint" | "group" | undefined;
    readonly dhcp: { offer(taken: readonly string[]): string | undefined };
    startUnasked(): void;
  };
  readonly wifiExtras: {
    readonly wps: { readonly running: boolean; stop(): void };
    readonly eap: { readonly isConfigured: boolean; signsInAt(server: SignInServer): boolean };
  };
  readonly ip: Reporting & {
    readonly isUp: boolean;
    readonly usesDhcp: boolean;
    readonly canSendDatagrams: boolean;
    readonly addresses: Addresses;
    dnsServer(index: number): string;
    up(network: Network): void;
    upAsAccessPoint(): void;
    down(): void;
  };
  readonly names: { readonly mdns: { readonly claimedName: string | undefined } };
  readonly endpoints: Reporting;
  readonly certificates: {
    all(): StoredCertificate[];
    find(fingerprint: Uint8Array): StoredCertificate | undefined;
    privateKeyOf(fingerprint: Uint8Array): { der: Uint8Array; password: Uint8Array } | undefined;
  };
  readonly sdCard: { readonly mounted: boolean };
  readonly system: { wake(): void };
}
