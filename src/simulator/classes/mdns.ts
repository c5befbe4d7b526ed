import { sameBytes } from "../../protocol/bytes.ts";
import { RESULT } from "../../protocol/results.ts";
import { printable } from "../../protocol/text.ts";
import { type Handlers, refuse } from "../handlers.ts";
import { Part } from "./part.ts";

const SERVICE_LIMIT = 3;
const ATTRIBUTE_BYTES = 64;
/** Three probes, 250 ms apart. */
const PROBE_MS = 750;

/** A name on the network. Each attempt to claim it is a new object, so that a probe can tell if it was called off. */
interface Claim {
  isWon: boolean;
}

interface Service {
  protocol: number;
  type: Uint8Array;
  instance?: Uint8Array;
  attributeBytes: number;
  claim?: Claim;
}

/** The module's `.local` name, and the DNS-SD services that are advertised under it. */
export class Mdns extends Part {
  readonly #timers = this.board.timers();
  readonly #services = new Map<number, Service>();
  #name: string | undefined;
  #claim: Claim | undefined;

  readonly commands: Handlers = {
    tcpip_mdns_set_hostname: ({ hostname }) => {
      if (this.#claim) refuse(RESULT.tcp_service_running);
      this.#name = `${printable(hostname).toLowerCase()}.local`;
    },
    tcpip_mdns_start: () => this.#start(),
    tcpip_mdns_stop: () => (this.#claim ? this.#stop(0) : refuse(RESULT.tcp_service_not_running)),
    tcpip_dnssd_add_service: ({ protocol, service }) => {
      if (this.#services.size === SERVICE_LIMIT) refuse(RESULT.out_of_memory);
      let index = 0;
      while (this.#services.has(index)) index++;
      this.#services.set(index, { protocol, type: service, attributeBytes: 0 });
      return { index };
    },
    tcpip_dnssd_add_service_instance: ({ index, instance }) => {
      this.#stopped(index).instance = instance;
    },
    tcpip_dnssd_add_service_attribute: ({ index, attribute }) => {
      const service = this.#stopped(index);
      if (service.attributeBytes + attribute.length > ATTRIBUTE_BYTES) refuse(RESULT.out_of_memory);
      service.attributeBytes += attribute.length;
    },
    tcpip_dnssd_remove_service: ({ index }) => {
      this.#stopped(index);
      this.#services.delete(index);
    },
    tcpip_dnssd_start_service: ({ index }) => this.#startService(index),
    tcpip_dnssd_stop_service: ({ index }) => {
      const service = this.#services.get(index) ?? refuse(RESULT.invalid_param);
      if (!service.claim) refuse(RESULT.tcp_service_not_running);
      this.#stopService(index, service, 0);
    },
  };

  get claimedName(): string | undefined {
    return this.#claim?.isWon ? this.#name : undefined;
  }

  lostNetwork(): void {
    if (this.#claim) this.#stop(RESULT.disconnected);
  }

  #start(): void {
    if (this.#name === undefined) refuse(RESULT.tcp_hostname_not_set);
    if (this.#claim) refuse(RESULT.tcp_service_running);
    if (!this.firmware.ip.isUp) refuse(RESULT.wrong_state);
    const claim = { isWon: false };
    this.#claim = claim;
    this.#timers.after(PROBE_MS, () => {
      if (this.#claim !== claim) return;
      const { faults, world } = this.board;
      claim.isWon = !faults.has("name-conflict") && !world.hosts.some(({ name }) => name === this.#name);
      if (claim.isWon) return this.firmware.emit("tcpip_mdns_started", {});
      this.#claim = undefined;
      this.firmware.emit("tcpip_mdns_failed", { reason: RESULT.tcp_hostname_conflict });
    });
  }

  #stop(reason: number): void {
    for (const [index, service] of this.#services) if (service.claim) this.#stopService(index, service, reason);
    this.#claim = undefined;
    this.firmware.emit("tcpip_mdns_stopped", { reason });
  }

  /** A service can be changed only while it is not advertised. */
  #stopped(index: number): Service {
    const service = this.#services.get(index) ?? refuse(RESULT.invalid_param);
    return service.claim ? refuse(RESULT.tcp_service_running) : service;
  }

  #startService(index: number): void {
    const service = this.#stopped(index);
    const instance = service.instance ?? refuse(RESULT.invalid_configuration);
    if (!this.#claim?.isWon) refuse(RESULT.tcp_service_not_running);
    const isTwin = (other: Service): boolean =>
      other.protocol === service.protocol &&
      sameBytes(other.type, service.type) &&
      sameBytes(other.instance as Uint8Array, instance);
    const claim = { isWon: false };
    service.claim = claim;
    this.#timers.after(PROBE_MS, () => {
      if (service.claim !== claim) return;
      const hasTwin = [...this.#services.values()].some((other) => other.claim?.isWon && isTwin(other));
      claim.isWon = !hasTwin && !this.board.faults.has("name-conflict");
      if (claim.isWon) return this.firmware.emit("tcpip_dnssd_service_started", { index });
      service.claim = undefined;
      this.firmware.emit("tcpip_dnssd_service_failed", { reason: RESULT.tcp_hostname_conflict, index });
    });
  }

  #stopService(index: number, service: Service, reason: number): void {
    service.claim = undefined;
    this.firmware.emit("tcpip_dnssd_service_stopped", { reason, index });
  }
}
