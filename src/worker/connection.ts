import { possibleMacs, reconnect, reopen } from "../device/connection/connect.ts";
import { refresh } from "../device/connection/refresh.ts";
import { WrongModule } from "../device/connection/same-module.ts";
import { Device } from "../device/device.ts";
import { answerClosings } from "../device/endpoints/close.ts";
import type { Mirror } from "../device/mirror.ts";
import { senderOf } from "../device/script/debugging.ts";
import { Link } from "../link/link.ts";
import { type LineSettings, portNotOpen, type Transport } from "../link/transport.ts";
import { type Failure, isFailure, type Problem, toProblem } from "../protocol/failure.ts";
import type { Traffic } from "../protocol/traffic.ts";
import type { Place } from "../script/diagnostic.ts";
import type { Simulator } from "../simulator/simulator.ts";
import type { LinkStatus } from "./api.ts";
import type { PageFeed } from "./page-feed.ts";

/** How long a lost port is watched for, in case it was only a USB reset. After that, it waits for the user. */
const RETURN_MS = 5000;

export interface ConnectionOwner {
  /** Whether a job is running, which may expect a loss or a restart and see to it itself. */
  isBusy(): boolean;
  /** Has `reconnect` called, in turn with the other changes of the link. */
  lookForModule(): void;
}

type Presence =
  | { state: "here" }
  /** The port was lost, and the module has not been found again. Whoever answers meanwhile may be a neighbour. */
  | { state: "away"; loss: Problem }
  | { state: "closed" };

/** One connection, from Connect to Disconnect. It outlasts a lost port, and keeps the page's picture of the module true. */
export class Connection {
  readonly device: Device;
  readonly transport: Transport;
  readonly simulator: Simulator | undefined;
  readonly #feed: PageFeed;
  readonly #owner: ConnectionOwner;
  #presence: Presence = { state: "here" };
  /** The module has restarted, and the mirror has not been filled since. */
  #isStale = false;

  constructor(
    { transport, simulator }: { transport: Transport; simulator?: Simulator },
    serialSettings: LineSettings,
    feed: PageFeed,
    owner: ConnectionOwner,
  ) {
    const device = new Device(new Link(transport, serialSettings));
    this.device = device;
    this.transport = transport;
    this.simulator = simulator;
    this.#feed = feed;
    this.#owner = owner;
    answerClosings(device);
    feed.changes.follow(device);
    device.changed.add((mirror) => this.#mirrored(mirror));
    device.link.traffic.add((traffic) => this.#heard(traffic));
    device.link.ended.add((failure) => failure && this.#lost(failure));
  }

  async open(signal: AbortSignal): Promise<void> {
    await reconnect(this.device, { mac: this.#feed.macs, withinMs: 0 }, { signal });
    this.#connected();
  }

  /** Opens the port without talking, so that a module in its bootloader can be flashed. */
  async openUnanswered(signal: AbortSignal): Promise<void> {
    await reopen(this.device, this.#feed.macs, signal);
    this.#connected();
  }

  /** `asked` says that the user wants it. Otherwise the port is only watched for a while. */
  async reconnect(asked: boolean, signal: AbortSignal): Promise<void> {
    const lost = { ...this.#feed.status, phase: "lost" } as const;
    if (asked) this.#show({ ...lost, phase: "reconnecting" });
    try {
      await reconnect(this.device, { mac: this.#feed.macs, withinMs: asked ? 0 : RETURN_MS }, { signal });
      this.#feed.note("Reconnected");
      this.#connected();
    } catch (error) {
      const isNews = asked
        ? !isFailure(error, "cancelled")
        : isFailure(error, "silent") || error instanceof WrongModule;
      this.#show(isNews ? { ...lost, problem: toProblem(error) } : lost);
    }
  }

  /** Another module is on the port, or none. The page keeps what it `shown` of ours, and the link counts as lost. */
  async giveUp(failure: Failure, shown: Mirror): Promise<void> {
    await this.device.link.close();
    this.#feed.outbox.mirror(shown);
    this.#lost(failure);
  }

  async close(): Promise<void> {
    this.#presence = { state: "closed" };
    await this.device.link.close();
    this.simulator?.unplug();
  }

  /** Mends the link or the mirror, once no job is running. */
  tidy(): void {
    const { device } = this;
    const feed = this.#feed;
    if (this.#presence.state === "closed" || this.#owner.isBusy() || feed.status.phase !== "connected") return;
    if (!device.link.isOpen) {
      if (this.#presence.state === "here") this.#presence = { state: "away", loss: toProblem(portNotOpen()) };
      this.#show({ ...feed.status, phase: "lost", problem: this.#presence.loss });
      this.#owner.lookForModule();
      return;
    }
    if (this.#presence.state === "away") feed.outbox.mirror(device.state);
    this.#presence = { state: "here" };
    if (this.#isStale) {
      this.#isStale = false;
      // This can fail only by losing the link, which is reported by itself.
      refresh(device).then(
        () => this.tidy(),
        () => {},
      );
      return;
    }
    if (device.state.identity.mac) feed.macs = possibleMacs(device);
    const { serialSettings, macs = [] } = feed.status;
    if (serialSettings !== device.link.serialSettings || macs.join() !== feed.macs.join()) this.#connected();
  }

  showSimulator(): void {
    const { simulator } = this;
    if (simulator)
      this.#feed.outbox.status({ simulator: { faults: simulator.faults.names, pluggedIn: simulator.isPluggedIn } });
  }

  /** While the module is looked for, the page keeps what it last saw of it, and never shows a neighbour. */
  #mirrored(mirror: Mirror): void {
    const { mac } = mirror.identity;
    const mayBeOurs = this.#feed.status.phase === "connected" && (!mac || this.#feed.macs.includes(mac));
    if (this.#presence.state === "here" || mayBeOurs) this.#feed.outbox.mirror(mirror);
  }

  #heard(traffic: Traffic): void {
    let source: Place | undefined;
    // The script's run hears the frame after this listener does.
    if (traffic.from === "host")
      queueMicrotask(() => {
        source = senderOf(this.device, traffic.seq);
      });
    this.#feed.heard(traffic, () => source);
    this.showSimulator();
    const name = traffic.message?.name;
    if (name === "flash_ps_dump") this.#isStale = false;
    if (name !== "system_boot" && name !== "wf121_boot") return;
    this.#isStale = true;
    this.tidy();
  }

  #lost(failure: Failure): void {
    this.#feed.note(failure.message, true);
    if (this.#presence.state !== "closed") this.#presence = { state: "away", loss: toProblem(failure) };
    this.tidy();
  }

  #connected(): void {
    const { target } = this.#feed.status;
    this.#show({ phase: "connected", target, serialSettings: this.device.link.serialSettings });
    this.tidy();
  }

  #show(status: LinkStatus): void {
    this.#feed.show(status);
    this.showSimulator();
  }
}
