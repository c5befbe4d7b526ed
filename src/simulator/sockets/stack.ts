export interface Address {
  ip: string;
  port: number;
}

export interface Closable {
  /** No event follows this. */
  close(): void;
}

/** A TCP or TLS connection. */
export interface Stream extends Closable {
  /** Whether so much is waiting to leave that no more should be written. */
  readonly isFull: boolean;
  write(bytes: Uint8Array): void;
  /** While it is paused, what arrives stays with the sender. */
  setPaused(paused: boolean): void;
}

export interface StreamEvents {
  data(bytes: Uint8Array): void;
  drained(): void;
  /** With the result code that the module gives as the reason. */
  ended(reason: number): void;
}

export interface DialEvents extends StreamEvents {
  /** For TLS, with the flags of each certificate of the server's chain, its own first. */
  opened(verdicts?: readonly number[]): void;
}

export interface TlsSettings {
  /** DER. */
  trusted: readonly Uint8Array[];
  hostname?: string;
  identity?: { certificate: Uint8Array; key: Uint8Array; password: Uint8Array };
}

export interface Dial {
  remote: Address;
  localPort: number;
  tls?: TlsSettings;
}

export interface PortEvents {
  opened(port: number): void;
  ended(reason: number): void;
}

export interface ListenerEvents extends PortEvents {
  /** Gives the new connection's events, or nothing to turn it away. */
  accept(remote: Address, stream: Stream): StreamEvents | undefined;
}

export interface UdpEvents extends PortEvents {
  datagram(from: Address, bytes: Uint8Array): void;
  drained(): void;
}

export interface UdpSocket extends Closable {
  readonly isFull: boolean;
  send(to: Address, bytes: Uint8Array): void;
}

/** What the module's sockets reach. No event is told from inside a call. Port 0 asks for any free port. */
export interface SocketStack {
  reaches(ip: string): boolean;
  connect(dial: Dial, events: DialEvents): Stream;
  listen(port: number, events: ListenerEvents): Closable;
  bindUdp(port: number, events: UdpEvents): UdpSocket;
}

/** How much one socket holds for sending before the module answers `buffers_full`. */
export const SEND_BUFFER = 8192;
