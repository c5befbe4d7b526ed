import { NO_ADDRESS } from "../../protocol/address.ts";
import { chunksOf } from "../../protocol/bytes.ts";
import { ENDPOINT_TYPE } from "../../protocol/enums.ts";
import { event } from "../../protocol/messages.ts";
import { RESULT } from "../../protocol/results.ts";
import { refuse } from "../handlers.ts";
import type { Address } from "../sockets/stack.ts";
import type { SharedFirmware } from "./shared-firmware.ts";

export const HOST_UART = 0;
export const SCRIPT = 2;
export const DROP = 31;
export const ALL_HOSTS = -1;
/** Below it are the two UARTs, the script and USB. */
const FIRST_SOCKET = 4;
/** The vendor's demo drops any frame with more than 255 bytes of payload, and still gets all its data. */
const EVENT_DATA_LIMIT = 253;

/** What stands behind a socket's slot. */
export interface Socket {
  /** The result code with which a write would fail just now. */
  obstacle(): number | undefined;
  write?(bytes: Uint8Array): void;
  setPaused?(paused: boolean): void;
  close(): void;
}

export interface Slot {
  readonly endpoint: number;
  type: number;
  streaming: number;
  destination: number;
  active: number;
  /** A socket that is not yet connected or bound. */
  opening?: boolean;
  disabled?: boolean;
  localPort?: number;
  remote?: Address;
  /** The server that accepted it. */
  server?: Slot;
  socket?: Socket;
}

function fixed(endpoint: number, type: number, streaming: number): [number, Slot] {
  return [endpoint, { endpoint, type, streaming, destination: DROP, active: 1 }];
}

/** The 32 slots, and the routes between them. */
export class EndpointTable {
  readonly #firmware: SharedFirmware;
  readonly #slots = new Map<number, Slot>([
    fixed(HOST_UART, ENDPOINT_TYPE.uart, 0),
    fixed(1, ENDPOINT_TYPE.uart, 1),
    fixed(SCRIPT, ENDPOINT_TYPE.script, 0),
    fixed(DROP, ENDPOINT_TYPE.drop, 1),
  ]);

  constructor(firmware: SharedFirmware) {
    this.#firmware = firmware;
  }

  get all(): Slot[] {
    return [...this.#slots.values()];
  }

  get freeIndex(): number | undefined {
    for (let endpoint = FIRST_SOCKET; endpoint < DROP; endpoint++) if (!this.#slots.has(endpoint)) return endpoint;
    return undefined;
  }

  /** A slot that a command names. It must be in use and, if any types are given, of one of them. */
  get(endpoint: number, ...types: number[]): Slot {
    const slot = this.#slots.get(endpoint);
    return slot && (types.length === 0 || types.includes(slot.type)) ? slot : refuse(RESULT.invalid_param);
  }

  take(type: number, destination: number, details: Partial<Slot> = {}): Slot {
    const endpoint = this.freeIndex ?? refuse(RESULT.tcp_out_of_memory);
    const slot: Slot = { endpoint, type, streaming: 1, destination, active: 0, opening: true, ...details };
    this.#slots.set(endpoint, slot);
    return slot;
  }

  opened(slot: Slot, localPort = slot.localPort): void {
    Object.assign(slot, { opening: false, active: 1, localPort });
    this.report(slot.endpoint);
    this.followFlow();
  }

  /** The socket is gone, but its slot stays taken until the host closes it. */
  ended(slot: Slot, reason: number): void {
    slot.socket?.close();
    Object.assign(slot, { type: ENDPOINT_TYPE.wait_close, active: 0, opening: false, socket: undefined });
    this.#firmware.emit("endpoint_closing", { reason, endpoint: slot.endpoint });
    this.reportStatus(slot.endpoint);
    this.followFlow();
  }

  release(slot: Slot): void {
    slot.socket?.close();
    this.#slots.delete(slot.endpoint);
    this.reportStatus(slot.endpoint);
    this.followFlow();
  }

  /** The result code with which a write to the endpoint would fail just now. */
  obstacleAt(endpoint: number): number | undefined {
    if (endpoint === ALL_HOSTS) return undefined;
    const slot = this.#slots.get(endpoint);
    if (!slot) return RESULT.invalid_param;
    if (slot.type === ENDPOINT_TYPE.wait_close) return RESULT.tcp_closed;
    if (slot.opening) return RESULT.tcp_not_connected;
    return slot.active ? slot.socket?.obstacle() : RESULT.wrong_state;
  }

  /** Whether bytes for this destination reach the hosts as events. */
  isForHosts(destination: number): boolean {
    return destination === ALL_HOSTS || (destination === HOST_UART && !this.get(HOST_UART).streaming);
  }

  /** Only a test hears the second UART. */
  write(destination: number, bytes: Uint8Array, source: number): void {
    if (this.#slots.get(destination)?.type === ENDPOINT_TYPE.uart)
      this.#firmware.board.tell({ kind: "bytes", to: `uart${destination}`, bytes });
    if (this.isForHosts(destination) || destination === SCRIPT) {
      for (const data of chunksOf(bytes, EVENT_DATA_LIMIT)) {
        const raised = event("endpoint_data", { endpoint: source, data });
        if (destination === SCRIPT) this.#firmware.board.tell(raised);
        else this.#firmware.board.emit(raised);
        if (destination !== HOST_UART) this.#firmware.tellScript(raised);
      }
    } else if (destination === HOST_UART) this.#firmware.board.emitRaw(bytes);
    else this.#slots.get(destination)?.socket?.write?.(bytes);
    this.followFlow();
  }

  /** Passes on what an endpoint has received. */
  route({ endpoint, destination }: Slot, bytes: Uint8Array): void {
    const reason = this.obstacleAt(destination);
    if (reason === undefined) this.write(destination, bytes, endpoint);
    else this.#firmware.emit("endpoint_error", { reason, endpoint });
  }

  /** A connection takes nothing in while it is inactive, or while its destination is only for now unable to take it. */
  followFlow(): void {
    for (const { socket, active, destination } of this.#slots.values()) {
      if (!socket?.setPaused) continue;
      const obstacle = this.obstacleAt(destination);
      const passing = obstacle !== undefined && obstacle !== RESULT.invalid_param && obstacle !== RESULT.tcp_closed;
      socket.setPaused(!active || passing);
    }
  }

  report(endpoint: number): void {
    this.reportAddresses(endpoint);
    this.reportStatus(endpoint);
  }

  reportAddresses(endpoint: number): void {
    const { type, localPort, remote } = this.#slots.get(endpoint) ?? {};
    if (localPort !== undefined) {
      this.#firmware.emit("tcpip_endpoint_status", {
        endpoint,
        // As on a WF121, a UDP server has no address of its own.
        local_ip: type === ENDPOINT_TYPE.udp_server ? NO_ADDRESS : this.#firmware.ip.addresses.address,
        local_port: localPort,
        remote_ip: remote?.ip ?? NO_ADDRESS,
        remote_port: remote?.port ?? 0,
      });
    }
  }

  reportStatus(endpoint: number): void {
    const {
      type = ENDPOINT_TYPE.free,
      streaming = 0,
      destination = DROP,
      active = 0,
    } = this.#slots.get(endpoint) ?? {};
    const flags = this.#firmware.hasSdk12 ? 0 : undefined;
    this.#firmware.emit("endpoint_status", { endpoint, type, streaming, destination, active, flags });
  }

  /** The far end that a command names, if there is a way to it. */
  remoteAt(ip: string, port: number, hasNetwork = this.#firmware.ip.isUp): Address {
    if (!hasNetwork || !this.#firmware.board.sockets.reaches(ip)) refuse(RESULT.tcp_routing);
    if (port === 0 || ip === NO_ADDRESS) refuse(RESULT.tcp_illegal_value);
    return { ip, port };
  }

  checkPortIsFree(serverType: number, port: number): void {
    if (port !== 0 && this.all.some(({ type, localPort }) => type === serverType && localPort === port))
      refuse(RESULT.tcp_in_use);
  }
}
