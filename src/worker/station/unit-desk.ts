import { Failure } from "../../protocol/failure.ts";
import { RECEIPT_LIMIT } from "../../provisioning/change/limits.ts";
import { type ImportedUnit, importReceipts, type Receipt, readReceipt } from "../../provisioning/change/receipt.ts";
import {
  type LabelJob,
  type PrintedLabel,
  reprintLabel,
  scanBack,
  scanEarlierLabel,
} from "../../provisioning/label/print.ts";
import { type Unlabelled, unlabelledUnits } from "../../provisioning/label/unlabelled.ts";
import type { Verdict } from "../../provisioning/ledger/facts.ts";
import type { Claim, RevocationKind } from "../../provisioning/ledger/ledger.ts";
import { revocationFor, revokeUnit } from "../../provisioning/ledger/revoke-unit.ts";
import { type Conflict, conflictsIn } from "../../provisioning/ledger-client/answers.ts";
import { readFile } from "../chosen-file.ts";
import type { LedgerKind } from "./api.ts";
import type { StationCore } from "./station-core.ts";

/** What a person does about one unit, which need not be on a port. */
export class UnitDesk {
  readonly #core: StationCore;
  #reprinted: PrintedLabel | undefined;

  constructor(core: StationCore) {
    this.#core = core;
  }

  async reprint(serial: string, reason: string): Promise<void> {
    const job = await this.#labelJob();
    this.#reprinted = await reprintLabel(job, serial, reason);
    if (!job.profile.label?.scanBack) this.#noteLabelled(this.#reprinted.serial);
  }

  async scanReprint(text: string): Promise<void> {
    if (!this.#reprinted) throw new Failure("input", "No reprint waits for its scan.", "Print the label again.");
    await scanBack(this.#reprinted, text);
    this.#noteLabelled(this.#reprinted.serial);
  }

  /** But for those whose label a tile is dealing with. */
  async unlabelled(): Promise<Unlabelled[]> {
    const { setup, connection, runner } = this.#core;
    if (!setup.soundProfile?.profile.label) return [];
    const inHand = (): (string | null)[] =>
      (runner.station?.tiles ?? []).map((tile) =>
        tile.phase === "label" ? tile.record.unit.serial : tile.phase === "running" ? tile.serial : null,
      );
    const before = inHand();
    const units = await unlabelledUnits({ ledger: await connection.get() }, setup.soundProfile);
    return units.filter(({ serial }) => ![...before, ...inHand()].includes(serial));
  }

  /** What is open about this station's units in a shared ledger. It outlasts a reload, and ends when an admin clears it. */
  async conflicts(): Promise<Conflict[]> {
    const ledger = await this.#core.membership.ledger.get();
    const { station, conflicts: heard } = ledger.contact.status;
    const held = (await ledger.own.claims()).filter((claim) => claim.hold !== undefined && claim.station === station);
    const ofUnits = heard.filter(({ isAboutQueue }) => !isAboutQueue);
    const serials = new Set([...held, ...ofUnits].map(({ serial }) => serial));
    const standings = serials.size > 0 ? await ledger.standings([...serials]) : [];
    return [...heard.filter(({ isAboutQueue }) => isAboutQueue), ...standings.flatMap(conflictsIn)];
  }

  /** During a run. A scan that no tile waits for may be that of an earlier label. */
  async scan(text: string): Promise<"tile" | "earlier label"> {
    try {
      this.#core.runner.station?.scan(text);
      return "tile";
    } catch (refusal) {
      await this.scanEarlierLabel(text).catch(() => Promise.reject(refusal));
      return "earlier label";
    }
  }

  async scanEarlierLabel(text: string): Promise<void> {
    const serials = (await this.unlabelled()).map(({ serial }) => serial);
    this.#noteLabelled(await scanEarlierLabel(await this.#labelJob(), serials, text));
  }

  async settle({ serial, tag }: Claim, verdict: Verdict): Promise<void> {
    const { kind, reader, runner } = this.#core;
    const by = await this.#decider(kind);
    const ledger = await reader.open(kind);
    if (!(await ledger.settle({ serial, tag, verdict, by, at: new Date().toISOString() })))
      throw new Failure("refused", `The state of ${serial} has changed meanwhile.`, "Look at it again.");
    await runner.station?.recount(ledger);
    runner.publish();
  }

  async importReceipts(files: readonly File[]): Promise<ImportedUnit[]> {
    const { ledger, lock } = this.#core;
    if (!ledger.admin()) await lock.refuseIfLocked();
    const receipts: Receipt[] = [];
    for (const file of files) receipts.push(readReceipt(await readFile(file, RECEIPT_LIMIT, "A receipt"), file.name));
    return importReceipts(await ledger.whole(), receipts);
  }

  async revoke(where: LedgerKind, claim: Claim, kind: RevocationKind, reason: string): Promise<void> {
    const { reader, runner } = this.#core;
    const request = revocationFor(claim, kind, reason, await this.#decider(where));
    const ledger = await reader.open(where);
    await revokeUnit(ledger, request);
    if (where === this.#core.kind) await runner.station?.recount(ledger);
    runner.publish();
  }

  /** The name under which a person decides about a unit. It refuses if the person may not. */
  async #decider(kind: LedgerKind): Promise<string> {
    const { ledgers, setup, lock } = this.#core;
    const admin = ledgers[kind].admin();
    if (!admin) await lock.refuseIfLocked();
    const by = admin || setup.settings.operator.trim();
    if (!by) throw new Failure("input", "Name the operator first, under Run.");
    return by;
  }

  async #labelJob(): Promise<LabelJob> {
    const core = this.#core;
    await core.inTurn(() => core.catchUp());
    const profile = core.setup.soundProfile?.profile;
    const operator = core.setup.settings.operator.trim();
    if (!profile || !operator) throw new Failure("input", "Name the operator first, and load the profile.");
    const ledger = await core.connection.get();
    return { profile, ledger, station: core.stationName, operator, printer: core.labelPrinter };
  }

  #noteLabelled(serial: string): void {
    this.#core.runner.station?.noteLabelled(serial);
    this.#core.runner.publish();
  }
}
