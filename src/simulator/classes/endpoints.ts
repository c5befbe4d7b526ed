import { ENDPOINT_TYPE } from "../../protocol/enums.ts";
import { RESULT } from "../../protocol/results.ts";
import { type Handlers, refuse } from "../handlers.ts";
import { DROP, EndpointTable, HOST_UART, SCRIPT, type Slot } from "./endpoint-table.ts";
import { Part } from "./part.ts";
import type { SharedFirmware } from "./shared-firmware.ts";
import { TcpSockets } from "./tcp-sockets.ts";
import { UdpSockets } from "./udp-sockets.ts";

const { uart, tcp, tcp_server, udp, udp_server, tls, wait_close } = ENDPOINT_TYPE;
const SOCKETS = [tcp, tcp_server, udp, udp_server, tls, wait_close];

export class Endpoints extends Part {
  readonly #table = new EndpointTable(this.firmware);
  readonly #tcp = new TcpSockets(this.firmware, this.#table);
  readonly #leaked = new WeakSet<Slot>();

  readonly commands: Handlers = {
    ...this.#tcp.commands,
    ...new UdpSockets(this.firmware, this.#table).commands,
    endpoint_send: ({ endpoint, data }) => {
      const obstacle = this.#table.obstacleAt(endpoint);
      if (obstacle !== undefined) refuse(obstacle);
      this.#table.write(endpoint, data, endpoint);
    },
    endpoint_close: ({ endpoint }) => {
      const slot = this.#table.get(endpoint, ...SOCKETS);
      if (this.#tcp.clientsOf(slot).length > 0) refuse(RESULT.wrong_state);
      this.#table.release(slot);
    },
    endpoint_set_active: ({ endpoint, active }) => {
      // The answer to waking the UART already goes out through it.
      if (endpoint === HOST_UART && active) this.board.uart.talking = true;
      this.#change(this.#table.get(endpoint), { active });
    },
    endpoint_set_streaming: ({ endpoint, streaming }) => this.#change(this.#table.get(endpoint, uart), { streaming }),
    endpoint_set_streaming_destination: ({ endpoint, destination_endpoint: destination }) =>
      this.#change(this.#table.get(endpoint, uart, ...SOCKETS), { destination }),
    endpoint_disable: ({ endpoint }) => this.#change(this.#table.get(endpoint, uart), { active: 0, disabled: true }),
  };

  constructor(firmware: SharedFirmware) {
    super(firmware);
    this.board.onStop(() => {
      for (const { socket } of this.#table.all) socket?.close();
    });
  }

  get scriptIsActive(): boolean {
    return Boolean(this.#table.get(SCRIPT).active);
  }

  get slots(): readonly Slot[] {
    return this.#table.all;
  }

  /** Bytes arrive on a UART's pin. Says whether it is in streaming mode, and so takes them as data. */
  receiveOnUart(endpoint: number, bytes: Uint8Array): boolean {
    const slot = this.#table.get(endpoint, uart);
    if (slot.streaming && !slot.disabled) this.#table.route(slot, bytes);
    return Boolean(slot.streaming);
  }

  /** As on a WF121, the free slots are listed too. */
  report(): void {
    for (let endpoint = 0; endpoint <= DROP; endpoint++) this.#table.report(endpoint);
  }

  /** Servers and UDP clients have no connection to lose, and wait for the next network. */
  override interfaceChanged(isUp: boolean): void {
    if (!isUp) for (const slot of this.#tcp.connections) this.#table.ended(slot, RESULT.disconnected);
  }

  override followFaults(): void {
    if (!this.board.faults.has("endpoints-exhausted")) {
      for (const slot of this.#table.all) if (this.#leaked.has(slot)) this.#table.release(slot);
      return;
    }
    while (this.#table.freeIndex !== undefined) {
      const slot = this.#table.take(wait_close, DROP, { opening: false });
      this.#leaked.add(slot);
      this.#table.reportStatus(slot.endpoint);
    }
  }

  #change(slot: Slot, change: Partial<Slot>): void {
    if (slot.disabled || slot.opening || slot.type === wait_close) refuse(RESULT.wrong_state);
    Object.assign(slot, change);
    // A product's driver expects a TLS socket's addresses too, and first. The manual lists no event for disabling.
    if ("active" in change && !slot.disabled) this.#table.reportAddresses(slot.endpoint);
    if (!slot.disabled) this.#table.reportStatus(slot.endpoint);
    this.#table.followFlow();
    if (slot.endpoint !== HOST_UART) return;
    this.board.afterResponse(() => {
      const { uart } = this.board;
      if ("active" in change) uart.talking = Boolean(slot.active);
      if (slot.disabled) uart.listening = false;
      uart.stream = slot.streaming ? (bytes) => this.#table.route(slot, bytes) : undefined;
    });
  }
}
