import type { Device } from "../../device/device.ts";
import { Listeners } from "../../link/listeners.ts";
import { Failure, type Problem, toProblem } from "../../protocol/failure.ts";
import { quoted } from "../findings.ts";
import { type Claim, isInDoubt, type Ledger } from "../ledger/ledger.ts";
import { holdOn, type Standing } from "../ledger/standing.ts";
import { watchStandings } from "../ledger/watch-standings.ts";
import type { AttemptRecord } from "../records/record.ts";
import { type Batch, checkPlan, orHalt } from "./batch.ts";
import type { Changeover } from "./changeover.ts";
import { Counts } from "./counts.ts";
import { LabelOrder } from "./label-order.ts";
import type { LabelChoice } from "./labelling.ts";
import { Port, type PortSocket } from "./port.ts";
import { ScanQueue } from "./scan-queue.ts";
import type { Tally, Tile } from "./tile.ts";

export interface Asked {
  port: string;
  serial: string | null;
  question?: string;
}

export interface StationOptions {
  byScan?: boolean;
  once?: boolean;
  hasButtons?: boolean;
  changeover?: Changeover;
}

/** Many ports at work, each by itself. They all stop only if the ledger fails, or if nothing is approved any more. */
export class Station {
  readonly changed = new Listeners<Tile>();
  /** Tells when the tally has changed without a unit of this station, and when the station has stopped by itself. */
  readonly recounted = new Listeners<Tally>();
  /** Tells of a pass on a tile whose unit has been held, or no longer is. */
  readonly judged = new Listeners<{ port: string; record: AttemptRecord; hold: string | undefined }>();
  /** Why the station has stopped by itself. */
  halted: Problem | undefined;
  #batch: Batch;
  readonly #options: StationOptions;
  readonly #counts: Counts;
  readonly #stopHearing: ((() => void) | undefined)[];
  readonly #ports: Port[] = [];
  readonly #working: Promise<void>[] = [];
  readonly #scans = new ScanQueue((name) => this.changed.tell((this.#portNamed(name) as Port).tile));
  readonly #holds = new WeakMap<AttemptRecord, string | undefined>();
  readonly #labelOrder = new LabelOrder();
  readonly #draining = new AbortController();
  readonly #aborting = new AbortController();

  constructor(batch: Batch, options: StationOptions = {}) {
    const { rows } = batch.plan.roster;
    this.#batch = batch;
    this.#options = options;
    this.#counts = new Counts(rows.length, this.#counted(batch.claims), batch.earlier);
    this.#stopHearing = [
      batch.ledger.news?.add((claims) => {
        for (const claim of claims) if (this.#batch.plan.hasRow(claim.serial)) this.#counts.hear(claim);
        this.recounted.tell(this.tally);
      }),
      options.changeover?.onNews(() => void this.nextBatch()),
      options.changeover?.happened.add(({ batch: next }) => {
        this.#batch = next;
        this.#counts.startFrom(next.plan.roster.rows.length, this.#counted(next.claims));
        this.recounted.tell(this.tally);
      }),
    ];
  }

  get batch(): Batch {
    return this.#batch;
  }

  /** What the next unit is to be run with. If nothing is approved, the station says why and stops. */
  async nextBatch(): Promise<Batch | undefined> {
    if (this.#draining.signal.aborted) return undefined;
    try {
      return (await this.#options.changeover?.next()) ?? this.#batch;
    } catch (error) {
      this.halted ??= toProblem(error);
      this.drain();
      this.recounted.tell(this.tally);
      return undefined;
    }
  }

  get tiles(): Tile[] {
    return this.#ports.map(({ tile }) => tile);
  }

  /** The record of the unit that is on a port or was there last, and why that unit must not ship although it has passed. */
  lastOn(name: string): { last?: AttemptRecord; hold?: string } {
    const last = this.#portNamed(name)?.last;
    return { last, hold: last && this.#holds.get(last) };
  }

  /** Follows the standing of the passes on the tiles until the signal aborts, which may be long after the run. */
  watchHolds(ledger: Pick<Ledger, "standings">, signal: AbortSignal): Promise<void> {
    const serials = (): string[] =>
      this.#ports.flatMap(({ last }) => (last?.outcome === "pass" && last.unit.serial) || []);
    return watchStandings(ledger, serials, (standing) => this.#judge(standing), signal);
  }

  #judge(standing: Standing): void {
    for (const { last: record, tile } of this.#ports) {
      if (record?.unit.serial !== standing.serial) continue;
      const hold = holdOn(record, standing);
      if (hold === this.#holds.get(record)) continue;
      this.#holds.set(record, hold);
      this.judged.tell({ port: tile.port, record, hold });
    }
  }

  async #holdOn(record: AttemptRecord): Promise<string | undefined> {
    if (record.outcome !== "pass") return undefined;
    const [standing] = await orHalt(this.#batch.ledger.standings([record.unit.serial as string]));
    this.#holds.set(record, holdOn(record, standing));
    return this.#holds.get(record);
  }

  noteLabelled(serial: string): void {
    for (const port of this.#ports) port.noteLabelled(serial);
  }

  get tally(): Tally {
    return this.#counts.tally;
  }

  /** The port whose unit the next scan is for. */
  get nextToScan(): string | undefined {
    return this.#portNamed(this.#scans.next)?.awaitsScan ? this.#scans.next : undefined;
  }

  /** Whether a unit has been scanned, and is about to start. */
  get hasScanToStart(): boolean {
    return this.#ports.some((port) => port.tile.phase === "waiting" && !port.awaitsScan);
  }

  add(name: string, device: Device, socket?: PortSocket): void {
    // Signals of its own, since Node warns of a leak when one has more than ten listeners.
    const [draining, aborting] = [AbortSignal.any([this.#draining.signal]), AbortSignal.any([this.#aborting.signal])];
    const port: Port = new Port(name, device, this.#batch, {
      byScan: this.#options.byScan ?? false,
      once: this.#options.once ?? false,
      hasButtons: this.#options.hasButtons ?? false,
      socket,
      draining,
      aborting,
      nextBatch: () => this.nextBatch(),
      labelTurn: () => this.#labelOrder.turnOf(name),
      holdOn: (record) => this.#holdOn(record),
      changed: (tile) => {
        if (tile.phase === "done")
          this.#counts.add(
            { ...tile.record, hold: this.#holds.get(tile.record) },
            this.#batch.plan.hasRow(tile.record.unit.serial ?? ""),
          );
        this.#scans.follow(tile);
        this.#labelOrder.follow(tile, socket?.number() ?? this.#ports.indexOf(port));
        this.changed.tell(tile);
      },
    });
    this.#ports.push(port);
    this.#working.push(
      port.work().catch((error) => {
        this.halted ??= toProblem(error);
        this.abort();
        this.changed.tell({ port: name, phase: "unsaved" });
      }),
    );
  }

  /** The ports whose new label has not been scanned back yet. */
  get labelsToScan(): string[] {
    return this.#ports.filter(({ labelling }) => labelling?.awaitsScan).map(({ tile }) => tile.port);
  }

  chooseForLabel(name: string, choice: LabelChoice): void {
    this.#portNamed(name)?.labelling?.choose(choice);
  }

  /** Takes it for a new label's barcode, or else starts the unit that has waited longest as this serial. Gives the port. */
  scan(text: string): string {
    const serial = text.trim();
    const labelled = this.#ports.find(({ labelling }) => labelling?.scan(text));
    if (labelled) return labelled.tile.port;
    const port = this.#portNamed(this.nextToScan);
    if (!port && this.#scans.first)
      throw new Failure(
        "input",
        `${quoted(serial)} was not taken, because the turn has just gone to another unit.`,
        "Scan the unit that the station asks for next.",
      );
    if (!port && this.labelsToScan.length > 0)
      throw new Failure("input", `${quoted(serial)} is on no label that waits for its scan.`, "Scan the new label.");
    if (!port)
      throw new Failure("input", "No unit is waiting for a scan.", "Plug the unit in first, then scan its label.");
    if (!this.#batch.plan.hasRow(serial))
      throw new Failure("input", `${quoted(serial)} is not in the roster.`, "Scan the serial's barcode.");
    this.#scans.take();
    port.scan(serial);
    this.changed.tell(port.tile);
    return port.tile.port;
  }

  /** An answer counts only for the unit and the question that the operator saw. */
  answer({ port: name, serial, question }: Asked, yes: boolean): void {
    const port = this.#portNamed(name);
    if (port?.tile.phase === "running" && port.tile.serial === serial && port.tile.question === question)
      port.answer(yes);
  }

  retry(name: string): void {
    this.#portNamed(name)?.retry();
  }

  /** Takes in what people and other stations have done to the ledger. */
  async recount(ledger: Ledger): Promise<void> {
    const { plan } = this.#batch;
    this.#counts.startFrom(plan.roster.rows.length, this.#counted((await checkPlan(plan, ledger)).claims));
  }

  /** Lets the running attempts end, and starts no more. */
  drain(): void {
    this.#draining.abort();
  }

  abort(): void {
    this.drain();
    this.#aborting.abort();
  }

  /** Waits until every port has ended, and is closed. */
  async ended(): Promise<void> {
    for (const working of this.#working) await working;
    for (const stop of this.#stopHearing) stop?.();
    this.#scans.stop();
  }

  #portNamed(name: string | undefined): Port | undefined {
    return this.#ports.find(({ tile }) => tile.port === name);
  }

  /** In a shared ledger, each station answers for its own claims in doubt. */
  #counted(claims: readonly Claim[]): Claim[] {
    return claims.filter((claim) => !isInDoubt(claim) || this.#batch.ledger.line.answersFor(claim));
  }
}
