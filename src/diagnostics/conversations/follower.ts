import { ENDPOINT_TYPE } from "../../protocol/enums.ts";
import { type Command, type Event, isBoot, type Message, type Response } from "../../protocol/messages.ts";
import { errorCodeOf, formatResult } from "../../protocol/results.ts";
import { starred } from "../../protocol/secrets.ts";
import { endpointRenewedBy } from "../../protocol/secrets-sockets.ts";
import type { Traffic } from "../../protocol/traffic.ts";
import { Dialogue } from "./dialogue.ts";
import { type Decoded, type Direction, type SocketFields, type SocketMessage, undecoded } from "./socket-message.ts";

export interface FollowOptions {
  /** Only the sockets of this endpoint are followed. */
  endpoint?: number;
  /** Otherwise each byte of a password or token is a star. */
  showSecrets?: boolean;
}

type Moment = Pick<Traffic, "seq" | "at">;

interface Socket {
  conversation: number;
  endpoint: number;
  dialogue: Dialogue;
  /** The last frame of each direction. */
  last: Record<Direction, Moment>;
  /** Nothing has been said since the last remark on damage. */
  isDamaged?: boolean;
}

/** What the module has said of the far end. */
interface Peer {
  peer?: string;
  tls?: boolean;
}

const UNHEARD = "Bytes were sent that the host cannot hear. A script on the module may have sent them.";
const DAMAGED = "Bytes were damaged on the serial line, so data may be missing here.";

/** Joins the data of each socket into one conversation, and decodes it. The module does the TLS, so all data is plain. */
export class Follower {
  readonly #tell: (message: SocketMessage) => void;
  readonly #options: FollowOptions;
  readonly #sockets = new Map<number, Socket>();
  readonly #peers = new Map<number, Peer>();
  /** Data that the host has offered. It counts unless the module refuses it, as it does while its buffers are full. */
  #offered: Traffic | undefined;
  #conversations = 0;
  #hearsModule = false;

  constructor(tell: (message: SocketMessage) => void, options: FollowOptions = {}) {
    this.#tell = tell;
    this.#options = options;
  }

  see(traffic: Traffic): void {
    const { message, from } = traffic;
    if (traffic.opened) this.#endAll(traffic, "gap", "The link was lost here. The socket may have lived on.");
    else if (traffic.afterCut) this.#endAll(traffic, "gap", "The recorder has dropped quiet traffic here.");
    if (!message) this.#seeDamage(traffic);
    else if (message.kind === "command") this.#seeCommand(traffic, message);
    else this.#seeModule(traffic, message);
    this.#hearsModule ||= from === "module";
  }

  /** The traffic is at its end. Gives out what is not whole yet. */
  end(): void {
    this.#acceptOffered();
    for (const { dialogue } of this.#sockets.values()) {
      dialogue.end("sent");
      dialogue.end("received");
    }
  }

  #seeCommand(traffic: Traffic, command: Command): void {
    this.#acceptOffered();
    if (command.name === "endpoint_send") this.#offered = traffic;
    else if (command.name === "endpoint_close" && !this.#hearsModule) this.#renew(command.fields.endpoint, traffic);
  }

  #seeModule(traffic: Traffic, message: Response | Event): void {
    if (message.name === "endpoint_data") this.#take(message.fields, "received", traffic);
    else if (message.name === "endpoint_send") this.#seeAnswer(traffic, message);
    else if (message.name === "tcpip_udp_data") {
      const { endpoint, source_address, source_port, data } = message.fields;
      const socket = this.#socketAt(endpoint, traffic);
      const fields = { from: `${source_address}:${source_port}`, data: this.#shown(data, traffic) };
      if (socket) this.#say(socket, traffic, "received", { ...undecoded(data), fields });
    } else if (isBoot(message)) this.#endAll(traffic, "end", "The module has restarted.");
    else {
      const renewed = endpointRenewedBy(message);
      if (renewed !== undefined) this.#renew(renewed, traffic);
      this.#learnPeer(message, traffic.answers?.command);
    }
  }

  #seeAnswer(traffic: Traffic, response: Response<"endpoint_send">): void {
    const isRefusal = errorCodeOf(response) !== undefined;
    if (traffic.answers) {
      if (isRefusal) this.#offered = undefined;
      this.#acceptOffered();
      return;
    }
    const socket = isRefusal ? undefined : this.#socketAt(response.fields.endpoint, traffic, this.#peers);
    if (socket) this.#remark(socket, traffic, "sent", "unheard", { text: UNHEARD });
  }

  #seeDamage(traffic: Traffic): void {
    const direction = traffic.from === "host" ? "sent" : "received";
    for (const socket of this.#sockets.values()) {
      if (socket.isDamaged) continue;
      socket.dialogue.end(direction);
      this.#remark(socket, traffic, direction, "damage", { text: DAMAGED });
      socket.isDamaged = true;
    }
  }

  #learnPeer(message: Message, asked: Command | undefined): void {
    const learn = (endpoint: number, news: Peer): unknown =>
      this.#peers.set(endpoint, { ...this.#peers.get(endpoint), ...news });
    if (message.name === "tcpip_endpoint_status" && message.fields.remote_port)
      learn(message.fields.endpoint, { peer: `${message.fields.remote_ip}:${message.fields.remote_port}` });
    else if (message.name === "endpoint_status" && message.fields.type === ENDPOINT_TYPE.tls)
      learn(message.fields.endpoint, { tls: true });
    else if (message.name === "tcpip_tcp_connect" || message.name === "tcpip_tls_connect") {
      if (message.kind !== "response" || message.fields.result !== 0) return;
      const peer = asked?.name === message.name ? `${asked.fields.address}:${asked.fields.port}` : undefined;
      learn(message.fields.endpoint, { peer, tls: message.name === "tcpip_tls_connect" });
    }
  }

  #acceptOffered(): void {
    const offered = this.#offered;
    this.#offered = undefined;
    if (offered) this.#take((offered.message as Command<"endpoint_send">).fields, "sent", offered);
  }

  #take({ endpoint, data }: { endpoint: number; data: Uint8Array }, direction: Direction, traffic: Traffic): void {
    const socket = data.length > 0 ? this.#socketAt(endpoint, traffic) : undefined;
    if (!socket) return;
    socket.last[direction] = traffic;
    socket.isDamaged = false;
    socket.dialogue.take(direction, this.#shown(data, traffic));
  }

  #shown(data: Uint8Array, { secret }: Traffic): Uint8Array {
    return secret && !this.#options.showSecrets ? starred(data, secret) : data;
  }

  /** A conversation begins with its first data. With `among`, it begins only on one of those endpoints. */
  #socketAt(endpoint: number, moment: Moment, among?: ReadonlyMap<number, unknown>): Socket | undefined {
    const known = this.#sockets.get(endpoint);
    if (known || (this.#options.endpoint ?? endpoint) !== endpoint || among?.has(endpoint) === false) return known;
    const socket: Socket = {
      conversation: ++this.#conversations,
      endpoint,
      last: { sent: moment, received: moment },
      dialogue: new Dialogue((direction, decoded) => this.#say(socket, socket.last[direction], direction, decoded)),
    };
    this.#sockets.set(endpoint, socket);
    const { peer, tls } = this.#peers.get(endpoint) ?? {};
    const text = `A conversation on endpoint ${endpoint}${peer ? `, with ${peer}` : ""}${tls ? ", over TLS" : ""}.`;
    this.#remark(socket, moment, undefined, "start", { text, peer, tls });
    return socket;
  }

  #renew(endpoint: number, traffic: Traffic): void {
    const reason = traffic.message?.name === "endpoint_closing" ? errorCodeOf(traffic.message) : undefined;
    const text = reason === undefined ? "The socket was closed." : `The socket has ended: ${formatResult(reason)}.`;
    // The module may tell of a socket before its response says that it has made one.
    if (!traffic.message?.name.startsWith("tcpip_") || this.#sockets.has(endpoint)) this.#peers.delete(endpoint);
    this.#finish(endpoint, traffic, "end", { text, reason });
  }

  #endAll(moment: Moment, name: string, text: string): void {
    this.#acceptOffered();
    this.#peers.clear();
    for (const endpoint of this.#sockets.keys()) this.#finish(endpoint, moment, name, { text });
  }

  #finish(endpoint: number, moment: Moment, name: string, fields: SocketFields): void {
    const socket = this.#sockets.get(endpoint);
    if (!socket) return;
    this.#sockets.delete(endpoint);
    socket.dialogue.end("sent");
    socket.dialogue.end("received");
    this.#remark(socket, moment, undefined, name, fields);
  }

  #remark(socket: Socket, moment: Moment, direction: Direction | undefined, name: string, fields: SocketFields): void {
    this.#say(socket, moment, direction, { protocol: "socket", name, fields });
  }

  #say(
    { conversation, endpoint }: Socket,
    { seq, at }: Moment,
    direction: Direction | undefined,
    decoded: Decoded,
  ): void {
    const { protocol, name, fields } = decoded;
    this.#tell({ conversation, endpoint, seq, at, direction, protocol, name, fields });
  }
}

/** The conversations of all sockets in some traffic, message by message. */
export function* followSockets(traffic: Iterable<Traffic>, options: FollowOptions = {}): Generator<SocketMessage> {
  const messages: SocketMessage[] = [];
  const follower = new Follower((message) => messages.push(message), options);
  for (const piece of traffic) {
    follower.see(piece);
    yield* messages.splice(0);
  }
  follower.end();
  yield* messages;
}
