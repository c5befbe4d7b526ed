import { chunksOf, concat } from "../../protocol/bytes.ts";
import { PS_KEY } from "../../protocol/enums.ts";
import { RESULT } from "../../protocol/results.ts";
import { printable, utf8 } from "../../protocol/text.ts";
import { type Handlers, refuse } from "../handlers.ts";
import type { Timers } from "../timers.ts";
import { fromCard } from "./http-card.ts";
import { fromFlash, METHODS, page, type Visit, type VisitOutcome } from "./http-pages.ts";
import { Part } from "./part.ts";
import type { SharedFirmware } from "./shared-firmware.ts";

export const IDLE_MS = 2000;
const PIECE_SIZE = 255;
/** Estimates. The manual gives no limits. */
const PATH_LIMIT = 16;
const OPEN_LIMIT = 8;
const RESOURCE = { flash: 0, host: 1, card: 2 };
const ERROR = { timeout: 1, requestTimeout: 2, responseTimeout: 3, unknown: 254 };

interface OpenRequest {
  isComplete: boolean;
  reply: Uint8Array[];
  timers: Timers;
  end(outcome: VisitOutcome): void;
}

export class HttpServer extends Part {
  /** The first argument of `https_enable`. */
  mask = 0;
  #detailedErrors = false;
  #lastRequest = 0;
  readonly #paths = new Map<string, number>();
  readonly #open = new Map<number, OpenRequest>();
  /** Each open request borrows one, so that they do not pile up on the board. */
  readonly #spareTimers: Timers[] = [];

  readonly commands: Handlers = {
    https_enable: ({ https, dhcps, dnss }) => {
      if (https > 1 && !this.firmware.hasSdk12) refuse(RESULT.invalid_param);
      this.firmware.store.saveNumber(PS_KEY.dhcps_enable, dhcps);
      this.firmware.store.saveNumber(PS_KEY.dnss_enable, dnss);
      this.mask = https;
      if (!this.isOn) this.#dropAll();
    },
    https_enable_detailed_error: ({ enable }) => {
      this.#detailedErrors = enable !== 0;
    },
    https_add_path: ({ resource, path }) => {
      const text = printable(path);
      if (!this.#paths.has(text) && this.#paths.size === PATH_LIMIT) refuse(RESULT.out_of_memory);
      this.#paths.set(text, resource);
    },
    https_api_response: ({ request, data }) => {
      const open = this.#answerable(request);
      open.reply.push(data);
      this.#wait(request, open);
    },
    https_api_response_finish: ({ request }) => {
      this.#answerable(request);
      this.#close(request, "answered");
    },
  };

  constructor(firmware: SharedFirmware) {
    super(firmware);
    this.board.onStop(() => this.#dropAll());
  }

  get isOn(): boolean {
    return (this.mask & 1) !== 0;
  }

  override interfaceChanged(isUp: boolean): void {
    if (isUp) return;
    for (const request of this.#open.keys()) this.#giveUp(request, ERROR.unknown);
  }

  /** Takes a request from the network, and gives `end` what the visitor got by the time the connection closed. */
  serve(visit: Visit, end: OpenRequest["end"]): void {
    const fitting = [...this.#paths].filter(([path]) => visit.path.startsWith(path));
    const [, resource] = fitting.sort(([a], [b]) => b.length - a.length)[0] ?? [];
    if (this.#open.size === OPEN_LIMIT) end(page("503 Service Unavailable"));
    else if (resource === RESOURCE.host) this.#passToHost(this.#admit(visit, end), visit);
    else if (visit.stalls) this.#admit(visit, end);
    else if (resource === RESOURCE.card)
      end(fromCard(visit, this.mask, this.firmware.sdCard.mounted ? this.board.world.card : undefined));
    else end(fromFlash(visit));
  }

  /** Gives the request its number. */
  #admit({ stalls }: Visit, end: OpenRequest["end"]): number {
    const request = ++this.#lastRequest;
    const open = { isComplete: !stalls, reply: [], timers: this.#spareTimers.pop() ?? this.board.hostTimers(), end };
    this.#open.set(request, open);
    this.#wait(request, open);
    return request;
  }

  #passToHost(request: number, { method, path, headers, body, stalls }: Visit): void {
    const length = body.length > 0 ? [`Content-Length: ${body.length}`] : [];
    const head = [`Host: ${this.firmware.ip.addresses.address}`, ...headers, ...length, "", ""].join("\r\n");
    this.firmware.emit("https_api_request", { request, method: METHODS.indexOf(method), resource: utf8(path) });
    for (const data of chunksOf(utf8(head), PIECE_SIZE))
      this.firmware.emit("https_api_request_header", { request, data });
    for (const data of chunksOf(stalls ? body.subarray(0, body.length >> 1) : body, PIECE_SIZE))
      this.firmware.emit("https_api_request_data", { request, data });
    if (!stalls) this.firmware.emit("https_api_request_finished", { request });
  }

  #answerable(request: number): OpenRequest {
    const open = this.#open.get(request) ?? refuse(RESULT.invalid_param);
    return open.isComplete ? open : refuse(RESULT.wrong_state);
  }

  #wait(request: number, { timers, isComplete }: OpenRequest): void {
    timers.stop();
    timers.after(IDLE_MS, () => this.#giveUp(request, isComplete ? ERROR.responseTimeout : ERROR.requestTimeout));
  }

  #giveUp(request: number, reason: number): void {
    const isTimeout = reason !== ERROR.unknown;
    if (this.#detailedErrors) this.firmware.emit("https_error_detailed", { reason, request });
    else this.firmware.emit("https_error", { reason: isTimeout ? ERROR.timeout : reason });
    this.#close(request, isTimeout ? "timed-out" : "dropped");
  }

  #dropAll(): void {
    for (const request of this.#open.keys()) this.#close(request, "dropped");
  }

  #close(request: number, ending: VisitOutcome["ending"]): void {
    const { timers, reply, end } = this.#open.get(request) as OpenRequest;
    this.#open.delete(request);
    timers.stop();
    this.#spareTimers.push(timers);
    end({ ending, received: concat(reply) });
  }
}
