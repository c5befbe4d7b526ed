import { concat, readUint, uintBytes } from "../../protocol/bytes.ts";
import { ENDPOINT_TYPE, PS_KEY, X509_TYPE } from "../../protocol/enums.ts";
import { RESULT } from "../../protocol/results.ts";
import { type Handlers, refuse } from "../handlers.ts";
import type { Address, Stream, StreamEvents, TlsSettings } from "../sockets/stack.ts";
import type { Timers } from "../timers.ts";
import type { EndpointTable, Slot, Socket } from "./endpoint-table.ts";
import type { SharedFirmware } from "./shared-firmware.ts";

const AUTH_MODE = { none: 0, optional: 1, mandatory: 2 };
const REFUSAL_MS = 30;
/** A real local port can be taken by another program, which the module knows nothing of. */
const PORT_TRIES = 8;

function socketOf(stream: Stream): Socket {
  return {
    obstacle: () => (stream.isFull ? RESULT.buffers_full : undefined),
    write: (bytes) => stream.write(bytes),
    setPaused: (paused) => stream.setPaused(paused),
    close: () => stream.close(),
  };
}

/** TCP clients and servers, and the one TLS client. */
export class TcpSockets {
  readonly #firmware: SharedFirmware;
  readonly #table: EndpointTable;
  readonly #timers: Timers;
  #portTurn: number | undefined;
  #authMode = AUTH_MODE.mandatory;
  #hostname: string | undefined;
  #userCertificate: Uint8Array | undefined;

  readonly commands: Handlers = {
    tcpip_start_tcp_server: ({ port, default_destination }) => this.#listen(port, default_destination),
    tcpip_tcp_connect: ({ address, port, routing }) => this.#connect(this.#table.remoteAt(address, port), routing),
    tcpip_tls_connect: ({ address, port, routing }) => {
      if (this.#table.all.some(({ type }) => type === ENDPOINT_TYPE.tls)) refuse(RESULT.too_many_requests);
      return this.#connect(this.#table.remoteAt(address, port), routing, this.#tlsSettings());
    },
    tcpip_tls_set_authmode: ({ auth_mode }) => {
      this.#authMode = auth_mode;
    },
    tcpip_tls_set_hostname: ({ hostname }) => {
      this.#hostname = new TextDecoder().decode(hostname) || undefined;
    },
    tcpip_tls_set_user_certificate: ({ fingerprint }) => {
      if (!this.#firmware.certificates.find(fingerprint)) refuse(RESULT.not_found);
      this.#userCertificate = fingerprint;
    },
    tcpip_set_tcp_client_port_range: ({ tcp_local_port_range_start: first, tcp_local_port_range_end: last }) => {
      if (first > last) refuse(RESULT.invalid_param);
      this.#firmware.store.save(PS_KEY.tcp_client_port_range, concat([uintBytes(first, 2), uintBytes(last, 2)]));
    },
    tcpip_force_tcp_server_endpoint_close: ({ endpoint }) => {
      const server = this.#table.get(endpoint, ENDPOINT_TYPE.tcp_server);
      for (const client of this.clientsOf(server)) this.#table.ended(client, RESULT.tcp_abort);
      this.#table.release(server);
    },
  };

  constructor(firmware: SharedFirmware, table: EndpointTable) {
    this.#firmware = firmware;
    this.#table = table;
    this.#timers = firmware.board.timers();
  }

  get connections(): Slot[] {
    return this.#table.all.filter(({ type }) => type === ENDPOINT_TYPE.tcp || type === ENDPOINT_TYPE.tls);
  }

  clientsOf(server: Slot): Slot[] {
    return this.connections.filter((slot) => slot.server === server);
  }

  #tlsSettings(): TlsSettings {
    const { certificates } = this.#firmware;
    const own = this.#userCertificate && certificates.find(this.#userCertificate);
    const key = own && certificates.privateKeyOf(own.fingerprint);
    return {
      trusted: certificates.all().flatMap(({ type, der }) => (type === X509_TYPE.ca ? [der] : [])),
      hostname: this.#hostname,
      identity: own && key && { certificate: own.der, key: key.der, password: key.password },
    };
  }

  #freeLocalPort(): number | undefined {
    const range = this.#firmware.store.load(PS_KEY.tcp_client_port_range, 4);
    const first = range ? readUint(range, 0, 2) : 0xc000;
    const count = (range ? readUint(range, 2, 2) : 0xffff) - first + 1;
    const taken = new Set(this.connections.map(({ localPort }) => localPort));
    this.#portTurn ??= this.#firmware.board.random.between(0, 0x3fff);
    for (let tried = 0; tried < count; tried++) {
      const port = first + (this.#portTurn++ % count);
      if (!taken.has(port)) return port;
    }
    return undefined;
  }

  #connect(remote: Address, destination: number, tls?: TlsSettings): { endpoint: number } {
    const localPort = this.#freeLocalPort() ?? refuse(RESULT.tcp_in_use);
    const slot = this.#table.take(tls ? ENDPOINT_TYPE.tls : ENDPOINT_TYPE.tcp, destination, { remote, localPort });
    this.#table.report(slot.endpoint);
    if (this.#firmware.board.faults.has("connection-refused")) {
      this.#timers.after(REFUSAL_MS, () => {
        if (this.connections.includes(slot)) this.#table.ended(slot, RESULT.tcp_reset);
      });
    } else this.#dial(slot, remote, tls, PORT_TRIES);
    return { endpoint: slot.endpoint };
  }

  #dial(slot: Slot, remote: Address, tls: TlsSettings | undefined, triesLeft: number): void {
    const authMode = this.#authMode;
    const opened = (verdicts: readonly number[] = []): void => {
      const checked = authMode === AUTH_MODE.none ? [] : [...verdicts.entries()].reverse();
      for (const [depth, flags] of checked) this.#firmware.emit("tcpip_tls_verify_result", { depth, flags });
      if (authMode === AUTH_MODE.mandatory && verdicts.some(Boolean)) this.#table.ended(slot, RESULT.tcp_abort);
      else this.#table.opened(slot);
    };
    const ended = (reason: number): void => {
      const another = reason === RESULT.tcp_in_use && triesLeft > 1 ? this.#freeLocalPort() : undefined;
      if (another === undefined) this.#table.ended(slot, reason);
      else {
        slot.localPort = another;
        this.#dial(slot, remote, tls, triesLeft - 1);
      }
    };
    const dial = { remote, localPort: slot.localPort as number, tls };
    slot.socket = socketOf(this.#firmware.board.sockets.connect(dial, { ...this.#eventsOf(slot), opened, ended }));
    this.#table.followFlow();
  }

  #listen(port: number, destination: number): { endpoint: number } {
    const table = this.#table;
    table.checkPortIsFree(ENDPOINT_TYPE.tcp_server, port);
    const server = table.take(ENDPOINT_TYPE.tcp_server, destination, { localPort: port });
    const listener = this.#firmware.board.sockets.listen(port, {
      opened: (port) => table.opened(server, port),
      ended: (reason) => table.ended(server, reason),
      accept: (remote, stream) => {
        if (!this.#firmware.ip.isUp || !server.active || table.freeIndex === undefined) return undefined;
        const slot = table.take(ENDPOINT_TYPE.tcp, server.destination, { remote, server, socket: socketOf(stream) });
        table.opened(slot, server.localPort);
        return this.#eventsOf(slot);
      },
    });
    server.socket = { obstacle: () => RESULT.tcp_not_connected, close: () => listener.close() };
    return { endpoint: server.endpoint };
  }

  #eventsOf(slot: Slot): StreamEvents {
    return {
      data: (bytes) => this.#table.route(slot, bytes),
      drained: () => this.#table.followFlow(),
      ended: (reason) => this.#table.ended(slot, reason),
    };
  }
}
