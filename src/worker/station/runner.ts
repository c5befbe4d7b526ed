import { Device } from "../../device/device.ts";
import { Link } from "../../link/link.ts";
import type { Timer } from "../../link/time.ts";
import type { LineSettings } from "../../link/transport.ts";
import { Failure, toProblem } from "../../protocol/failure.ts";
import { formatCount } from "../../protocol/units.ts";
import { RESERVE_LIMIT } from "../../provisioning/ledger/ledger.ts";
import { type BatchRequest, startBatch } from "../../provisioning/run/start-batch.ts";
import { Station } from "../../provisioning/run/station.ts";
import type { RunView, Settings } from "./api.ts";
import { isOpenInAnotherTab, SESSION } from "./ledger-connection.ts";
import type { PageLedger } from "./page-ledgers.ts";
import { StationPorts } from "./ports.ts";

/** The page hears of changes at most this often, however many ports are uploading. */
const PUBLISH_MS = 100;

function reserveOf({ reserve }: Settings): number | undefined {
  if (!reserve.trim()) return undefined;
  if (/^\d+$/.test(reserve.trim()) && Number(reserve) <= RESERVE_LIMIT) return Number(reserve);
  throw new Failure("input", `Serials to reserve must be a whole number from 0 to ${formatCount(RESERVE_LIMIT)}.`);
}

/** The run on the station's ports. */
export class StationRunner {
  station: Station | undefined;
  phase: RunView["phase"] = "stopped";
  readonly #listener: (view: RunView) => void;
  readonly ports = new StationPorts();
  /** Ends the watch over the last run's passes. */
  #forgetting = new AbortController();
  readonly #results = { passes: 0, others: 0 };
  #notes: readonly string[] = [];
  #drain: (() => void) | undefined;
  #publishing: Timer | undefined;

  constructor(listener: (view: RunView) => void) {
    this.#listener = listener;
    this.ports.changed.add(() => this.publish());
  }

  /** Ends when the run has. */
  async run(
    {
      ledger: { connection, isPractice, hasReserve },
      ...request
    }: Pick<BatchRequest, "plan" | "approvedPlan" | "printer"> & { ledger: PageLedger },
    settings: Settings,
    serialSettings: LineSettings,
  ): Promise<void> {
    const { station: name, operator, simulated, byScan } = settings;
    const drained = new Promise<void>((resolve) => {
      this.#drain = resolve;
    });
    try {
      const ledger = await connection.get();
      const { batch, notes, changeover } = await startBatch({
        ...request,
        ledger,
        isPractice,
        station: name,
        operator,
        session: SESSION,
        isRunning: isOpenInAnotherTab,
        simulated,
        byScan,
        reserve: hasReserve ? reserveOf(settings) : undefined,
      });
      this.#notes = notes;
      const station = new Station(batch, { byScan, changeover, hasButtons: true });
      changeover.happened.add((next) => {
        this.#notes = next.notes;
      });
      station.recounted.add(() => (station.halted ? this.stop() : this.publish()));
      this.forget();
      // The connection is asked each time, since the ledger is opened afresh after a failure.
      void station.watchHolds(
        { standings: async (serials) => (await connection.get()).standings(serials) },
        this.#forgetting.signal,
      );
      station.judged.add(({ hold, record }) => {
        if (hold !== undefined && station.tiles.some((tile) => "record" in tile && tile.record === record))
          this.#results.others++;
        this.publish();
        // The tally stays as it is if the ledger cannot be read.
        connection
          .get()
          .then((ledger) => station.recount(ledger))
          .then(
            () => this.publish(),
            () => {},
          );
      });
      station.changed.add((tile) => {
        if (tile.phase === "done") {
          const mayShip = tile.record.outcome === "pass" && station.lastOn(tile.port).hold === undefined;
          this.#results[mayShip && !tile.labelProblem ? "passes" : "others"]++;
        }
        if (station.halted) this.stop();
        this.publish();
      });
      const add = (port: string, device: Device): void => station.add(port, device, this.ports.socketOf(port));
      for (const [port, device] of await this.ports.devices(simulated, serialSettings)) add(port, device);
      const stopAdding = this.ports.added.add(([port, seat]) => {
        if (!simulated) add(port, new Device(new Link(seat, serialSettings)));
      });
      [this.station, this.phase] = [station, "running"];
      this.publish();
      await drained;
      stopAdding();
      station.drain();
      await station.ended();
    } finally {
      this.#notes = [];
      this.phase = "stopped";
      this.publish();
    }
  }

  /** Lets the running attempts end. */
  stop(): void {
    if (this.phase === "running") this.phase = "stopping";
    this.#drain?.();
    this.publish();
  }

  /** Stops as by itself, and says why. */
  halt(reason: Failure): void {
    if (this.station) this.station.halted ??= toProblem(reason);
    this.stop();
  }

  /** The last run's tiles and figures speak of a setup that is gone. */
  forget(): void {
    this.#forgetting.abort();
    this.#forgetting = new AbortController();
    this.station = undefined;
    this.publish();
  }

  publish(): void {
    this.#publishing ??= setTimeout(() => {
      this.#publishing = undefined;
      const { tiles = [], tally, nextToScan, halted } = this.station ?? {};
      const shown = tiles.map((tile) => ({ ...tile, ...this.station?.lastOn(tile.port) }));
      this.#listener({
        phase: this.phase,
        tiles: shown,
        tally,
        nextToScan,
        halted,
        notes: this.#notes,
        sockets: this.ports.sockets.view,
        lesson: this.ports.lesson,
        ...this.#results,
      });
    }, PUBLISH_MS);
  }
}
