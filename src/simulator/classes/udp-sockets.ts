import { concat, NO_BYTES } from "../../protocol/bytes.ts";
import { ENDPOINT_TYPE } from "../../protocol/enums.ts";
import { RESULT } from "../../protocol/results.ts";
import { type Handlers, refuse } from "../handlers.ts";
import type { Address, UdpSocket } from "../sockets/stack.ts";
import { DROP, type EndpointTable, type Slot } from "./endpoint-table.ts";
import type { SharedFirmware } from "./shared-firmware.ts";

const DATAGRAM_LIMIT = 1472;

/** A local port. A client only sends, so it hears an answer only if a server shares its port. */
interface Port {
  number: number;
  bound: boolean;
  users: Set<Slot>;
  socket: UdpSocket;
}

export class UdpSockets {
  readonly #firmware: SharedFirmware;
  readonly #table: EndpointTable;
  readonly #ports = new Map<Slot, Port>();
  readonly #transmitSizes = new WeakMap<Slot, number>();

  readonly commands: Handlers = {
    tcpip_start_udp_server: ({ port, default_destination }) => {
      this.#table.checkPortIsFree(ENDPOINT_TYPE.udp_server, port);
      const slot = this.#table.take(ENDPOINT_TYPE.udp_server, default_destination);
      slot.socket = { obstacle: () => RESULT.tcp_not_connected, close: () => this.#leave(slot) };
      this.#bind(slot, port);
      return { endpoint: slot.endpoint };
    },
    tcpip_udp_connect: ({ address, port }) =>
      this.#connect(this.#table.remoteAt(address, port, this.#firmware.ip.canSendDatagrams)),
    tcpip_udp_bind: ({ endpoint, port }) => {
      const slot = this.#table.get(endpoint, ENDPOINT_TYPE.udp);
      if (port !== slot.localPort) this.#bind(slot, port);
    },
    endpoint_set_transmit_size: ({ endpoint, size }) => {
      const slot = this.#table.get(endpoint, ENDPOINT_TYPE.udp);
      if (slot.opening) refuse(RESULT.tcp_not_connected);
      this.#transmitSizes.set(slot, size);
      if (slot.socket?.obstacle() === undefined) slot.socket?.write?.(NO_BYTES);
    },
  };

  constructor(firmware: SharedFirmware, table: EndpointTable) {
    this.#firmware = firmware;
    this.#table = table;
  }

  #connect(remote: Address): { endpoint: number } {
    const slot = this.#table.take(ENDPOINT_TYPE.udp, DROP, { remote });
    let gathered = NO_BYTES;
    slot.socket = {
      obstacle: () => {
        if (!this.#firmware.ip.canSendDatagrams) return RESULT.tcp_routing;
        return this.#ports.get(slot)?.socket.isFull ? RESULT.buffers_full : undefined;
      },
      write: (bytes) => {
        gathered = concat([gathered, bytes]);
        const size = this.#transmitSizes.get(slot);
        while (gathered.length >= (size || 1)) {
          const datagram = gathered.subarray(0, size || DATAGRAM_LIMIT);
          gathered = gathered.subarray(datagram.length);
          this.#ports.get(slot)?.socket.send(remote, datagram);
        }
      },
      close: () => this.#leave(slot),
    };
    this.#bind(slot, 0);
    return { endpoint: slot.endpoint };
  }

  #bind(slot: Slot, number: number): void {
    this.#leave(slot);
    const shared = [...this.#ports.values()].find((port) => number !== 0 && port.number === number);
    const port = shared ?? this.#open(number);
    slot.localPort = number;
    port.users.add(slot);
    this.#ports.set(slot, port);
    if (port.bound) this.#announce(slot, number);
  }

  #announce(slot: Slot, number: number): void {
    slot.localPort = number;
    if (slot.opening) this.#table.opened(slot);
    else this.#table.report(slot.endpoint);
  }

  #open(number: number): Port {
    const users = new Set<Slot>();
    const socket = this.#firmware.board.sockets.bindUdp(number, {
      opened: (number) => {
        Object.assign(port, { number, bound: true });
        for (const slot of users) this.#announce(slot, number);
      },
      ended: (reason) => {
        for (const slot of users) this.#table.ended(slot, reason);
      },
      datagram: (from, bytes) => {
        const server = [...users].find(({ type }) => type === ENDPOINT_TYPE.udp_server);
        if (server?.active && this.#firmware.ip.isUp) this.#receive(server, from, bytes);
      },
      drained: () => this.#table.followFlow(),
    });
    const port: Port = { number, bound: false, users, socket };
    return port;
  }

  #leave(slot: Slot): void {
    const port = this.#ports.get(slot);
    this.#ports.delete(slot);
    port?.users.delete(slot);
    if (port?.users.size === 0) port.socket.close();
  }

  #receive(server: Slot, from: Address, data: Uint8Array): void {
    const { endpoint, destination } = server;
    if (data.length > DATAGRAM_LIMIT) this.#firmware.emit("endpoint_error", { reason: RESULT.overflow, endpoint });
    else if (!this.#table.isForHosts(destination)) this.#table.route(server, data);
    else this.#firmware.emit("tcpip_udp_data", { endpoint, source_address: from.ip, source_port: from.port, data });
  }
}
