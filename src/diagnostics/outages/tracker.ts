import { UNKNOWN } from "../../device/mirror-state.ts";
import { newsIn } from "../../device/news.ts";
import { type ConnectionState, reduceConnection } from "../../device/wifi/connection-state.ts";
import { isBoot, type Message } from "../../protocol/messages.ts";
import { errorCodeOf, explainResult } from "../../protocol/results.ts";
import type { Ending, Traffic, Unheard } from "../../protocol/traffic.ts";
import { Connections, hasSocketData } from "./connections.ts";
import { OUTAGE_LAYERS, type Outage, type OutageHistory, type OutageLayer } from "./outage.ts";

/** One fault ends the sockets, the address and the association in no fixed order, within this time. */
const SAME_FAULT_MS = 2000;
const DEPTHS = Object.keys(OUTAGE_LAYERS);

/** `off` is on purpose, or before the first join. Neither it nor `unknown` counts for or against the unit. */
type Service = "unknown" | "off" | "up" | "down";

function reasonOf(message: Message): string {
  const code = errorCodeOf(message);
  return code === undefined ? message.name : explainResult(code).name;
}

function isOfNetwork({ layer }: Outage): boolean {
  return DEPTHS.indexOf(layer) <= DEPTHS.indexOf("address");
}

const OF_STATE =
  /^(sme_(?!scan_|signal_quality|get_signal_quality)|tcpip_(?!udp_data)|endpoint_(status|clos)|config_|system_(reset|sw_exception))/;

/** Whether a message can change the state that the tracker goes by. Beside these it reads only the signal, and the frames at its turns. */
export function isOfState(message: Message): boolean {
  return isBoot(message) || OF_STATE.test(message.name);
}

/** Finds a unit's outages in its traffic, in one pass. It keeps no frames. */
export class OutageTracker {
  /** Grows whenever an outage begins or ends, or the unit's state becomes known. */
  turns = 0;
  readonly #history: OutageHistory = {
    outages: [],
    gaps: [],
    from: 0,
    to: 0,
    connectedMs: 0,
    downMs: 0,
    msByAccessPoint: {},
  };
  /** The one part of the mirror that it needs. The others would take longer than decoding does. */
  #wifi: ConnectionState = UNKNOWN.connection;
  #connections = new Connections();
  #service: Service = "unknown";
  #open: Outage | undefined;
  #join: Pick<Outage, "bssid" | "rssi"> & { at?: number } = {};
  /** What has announced the next boot. */
  #bootCause: string | undefined;
  #hasStarted = false;
  /** How long the service has been unknown since the port was opened. */
  #unknownMs = 0;

  see(traffic: Traffic): void {
    const { message, opened } = traffic;
    const news = newsIn(traffic);
    if (opened) this.#wifi = UNKNOWN.connection;
    if (news) this.#wifi = reduceConnection(this.#wifi, news);
    const at = traffic.at ?? this.#history.to;
    if (opened) for (const gap of opened.gaps ?? [{ from: this.#history.to, to: at }]) this.#skip(gap);
    this.#pass(at);
    if (!message) return;
    if (message.name === "system_sw_exception" || message.name === "system_reset") this.#bootCause = message.name;
    if (message.kind === "command") return;
    if (isBoot(message)) this.#booted(traffic);
    else if (message.name.startsWith("sme_") || message.name === "tcpip_configuration") this.#network(traffic, message);
    else if (this.#service !== "off") this.#sockets(traffic, message);
  }

  end({ gaps, at }: Ending): void {
    for (const gap of gaps) this.#skip(gap);
    this.#pass(at);
  }

  /** For a caller that only wants the turns, and runs without end. */
  forgetPast(): void {
    this.#history.outages = [];
    this.#history.gaps = [];
  }

  get history(): OutageHistory {
    const { outages, connectedMs, downMs, to } = this.#history;
    const open = this.#open;
    if (!open) return this.#history;
    const backAt = isOfNetwork(open) ? undefined : this.#connections.onTrialSince;
    const lengthMs = (backAt ?? to) - open.start;
    return {
      ...this.#history,
      outages: [...outages, { ...open, lengthMs, recovered: backAt !== undefined }],
      connectedMs: connectedMs + to - open.start - lengthMs,
      downMs: downMs + lengthMs,
    };
  }

  #skip({ from, to }: Unheard): void {
    const history = this.#history;
    if (!this.#hasStarted) {
      this.#pass(to);
      return;
    }
    this.#pass(from);
    this.#end(false, "unknown");
    history.gaps.push({ start: history.to, lengthMs: Math.max(0, to - history.to) });
    // The computer's clock may have been set back meanwhile.
    history.from = Math.min(history.from, to);
    history.to = to;
    this.#connections = new Connections();
    this.#join = {};
    this.#bootCause = undefined;
    this.#unknownMs = 0;
  }

  #pass(at: number): void {
    const history = this.#history;
    if (!this.#hasStarted) history.from = history.to = at;
    this.#hasStarted = true;
    const backAt = this.#connections.lastedUntil(at);
    if (backAt !== undefined && this.#open && !isOfNetwork(this.#open)) this.#end(true, "up", backAt);
    // Two adapters of a tap can differ by a little, so a time may run back.
    const ms = Math.max(0, at - history.to);
    history.to = Math.max(history.to, at);
    if (this.#service === "unknown") this.#unknownMs += ms;
    if (this.#service === "up") this.#countConnected(ms);
  }

  #countConnected(ms: number): void {
    const history = this.#history;
    const { bssid } = this.#join;
    history.connectedMs += ms;
    if (bssid && ms > 0) history.msByAccessPoint[bssid] = (history.msByAccessPoint[bssid] ?? 0) + ms;
  }

  #booted(traffic: Traffic): void {
    if (this.#service === "up" || this.#service === "down")
      this.#begin(traffic, "restart", this.#bootCause ?? "unexpected_boot");
    else this.#service = "off";
    this.#bootCause = undefined;
    this.#connections.reset();
  }

  #network(traffic: Traffic, message: Message): void {
    const { status, bssid, rssi } = this.#wifi;
    const { name } = message;
    const isEnd = name === "sme_disconnected" || name === "sme_wifi_is_off";
    if (isEnd) this.#connections.reset();
    if (isEnd && errorCodeOf(message) === undefined) this.#left();
    else if (isEnd && this.#service !== "off") this.#begin(traffic, "wifi", reasonOf(message));
    else if (message.name === "sme_interface_status" && message.fields.status === 0) {
      if (this.#service !== "off" && !(this.#open && isOfNetwork(this.#open)))
        this.#begin(traffic, "address", "interface_down");
    } else if (status === "connected" || name === "sme_interface_status") {
      if (!this.#open || isOfNetwork(this.#open)) this.#end(true, "up");
      const at = name === "sme_interface_status" ? this.#history.to : this.#join.at;
      this.#join = { at, bssid, rssi };
    } else if (message.name === "sme_signal_quality") this.#join.rssi = message.fields.rssi;
  }

  #sockets(traffic: Traffic, message: Message): void {
    if (this.#service === "unknown" && hasSocketData(message)) {
      // Listening began after the unit had connected, since it would have told of that.
      this.#connections.adopt(message);
      this.#countConnected(this.#unknownMs);
      this.#end(true, "up");
    }
    const news = this.#connections.see(message, this.#history.to);
    if (news === undefined || (this.#open && isOfNetwork(this.#open))) return;
    if (news === "look-up" || news === "connection") this.#begin(traffic, news, reasonOf(message));
    else if (news === "connected" || this.#open?.layer !== "connection") this.#end(true, "up");
  }

  /** What ended just before the module left on purpose was no fault. A retry within an outage does not end that. */
  #left(): void {
    if (
      this.#open &&
      this.#history.to - this.#open.start <= SAME_FAULT_MS &&
      !["restart", "wifi"].includes(this.#open.layer)
    )
      this.#open = undefined;
    if (!this.#open || !isOfNetwork(this.#open)) this.#end(false, "off");
  }

  #begin({ seq }: Traffic, layer: OutageLayer, reason: string): void {
    const start = this.#history.to;
    const open = this.#open;
    if (open && DEPTHS.indexOf(layer) >= DEPTHS.indexOf(open.layer)) return;
    if (open && start - open.start <= SAME_FAULT_MS) {
      Object.assign(open, { layer, reason });
      this.turns++;
      return;
    }
    // It could lose its network only if it had one, and it would have told of a join.
    if (this.#service === "unknown" && (layer === "address" || layer === "wifi")) this.#countConnected(this.#unknownMs);
    this.#end(false, "down");
    const { at, bssid, rssi } = this.#join;
    const joinedForMs = at === undefined ? undefined : start - at;
    this.#open = { seq, start, lengthMs: 0, recovered: false, layer, reason, bssid, rssi, joinedForMs };
  }

  #end(recovered: boolean, next: Service, at = this.#history.to): void {
    const history = this.#history;
    const open = this.#open;
    if (open || next !== this.#service) this.turns++;
    this.#service = next;
    this.#open = undefined;
    if (!open) return;
    history.outages.push({ ...open, lengthMs: at - open.start, recovered });
    history.downMs += at - open.start;
    this.#countConnected(history.to - at);
  }
}
