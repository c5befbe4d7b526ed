import { createSocket } from "node:dgram";
import { type AddressInfo, connect, createServer, isIPv4 } from "node:net";
import { connect as connectTls } from "node:tls";
import { RESULT } from "../../protocol/results.ts";
import { refuse } from "../../simulator/handlers.ts";
import {
  type Closable,
  type Dial,
  type DialEvents,
  type ListenerEvents,
  SEND_BUFFER,
  type SocketStack,
  type Stream,
  type UdpEvents,
  type UdpSocket,
} from "../../simulator/sockets/stack.ts";
import { Intake } from "./intake.ts";
import { reasonFor } from "./reasons.ts";
import { SocketStream } from "./socket-stream.ts";
import { tlsOptions, verdictsOf } from "./tls-client.ts";

const LOOPBACK = "127.0.0.1";
const UNPACED_BYTES_PER_SECOND = 1_000_000;
/** Ten bits to the byte, less the events' headers and room for responses. */
const BYTES_PER_BAUD = 0.09;

/** Real TCP, UDP and TLS sockets that reach 127.0.0.0/8 and nothing else. */
export class LoopbackSockets implements SocketStack {
  readonly #intake: Intake;

  /** `baudRate` is that of the line to the host, if its bytes are paced. */
  constructor(baudRate?: number) {
    this.#intake = new Intake(baudRate ? baudRate * BYTES_PER_BAUD : UNPACED_BYTES_PER_SECOND);
  }

  reaches(ip: string): boolean {
    return isIPv4(ip) && ip.startsWith("127.");
  }

  connect({ remote, localPort, tls }: Dial, events: DialEvents): Stream {
    if (!this.reaches(remote.ip)) refuse(RESULT.tcp_routing);
    const secure = tls && tlsOptions(tls);
    const plain = connect({ host: remote.ip, port: remote.port, localAddress: LOOPBACK, localPort });
    const secured = secure && connectTls({ ...secure, socket: plain });
    const stream = new SocketStream(secured ?? plain, this.#intake);
    stream.events = events;
    if (tls && secured) secured.once("secureConnect", () => stream.events && events.opened(verdictsOf(secured, tls)));
    else plain.once("connect", () => stream.events && events.opened());
    return stream;
  }

  listen(port: number, events: ListenerEvents): Closable {
    const closed = new AbortController();
    const { signal } = closed;
    const server = createServer((socket) => {
      const stream = new SocketStream(socket, this.#intake);
      const { remoteAddress: ip, remotePort: port } = socket;
      stream.events = ip && port && !signal.aborted ? events.accept({ ip, port }, stream) : undefined;
      if (!stream.events) socket.resetAndDestroy();
    });
    server.on("error", (error) => signal.aborted || events.ended(reasonFor(error)));
    server.listen({ host: LOOPBACK, port }, () =>
      signal.aborted ? server.close() : events.opened((server.address() as AddressInfo).port),
    );
    return {
      close() {
        closed.abort();
        server.close();
      },
    };
  }

  bindUdp(port: number, events: UdpEvents): UdpSocket {
    const socket = createSocket("udp4");
    let open = true;
    let unsent = 0;
    const closeOnceSent = (): void => {
      if (!open && unsent === 0) socket.close();
    };
    socket.on("error", (error) => open && events.ended(reasonFor(error)));
    socket.on("message", (bytes, { address, port }) => {
      if (!open || !this.#intake.hasRoomForDatagram) return;
      this.#intake.count(bytes.length);
      events.datagram({ ip: address, port }, bytes);
    });
    socket.bind(port, LOOPBACK, () => open && events.opened(socket.address().port));
    return {
      get isFull() {
        return unsent >= SEND_BUFFER;
      },
      send: (to, bytes) => {
        if (!this.reaches(to.ip)) refuse(RESULT.tcp_routing);
        unsent += bytes.length;
        socket.send(bytes, to.port, to.ip, () => {
          unsent -= bytes.length;
          if (open) events.drained();
          else closeOnceSent();
        });
      },
      close() {
        if (!open) return;
        open = false;
        closeOnceSent();
      },
    };
  }
}
