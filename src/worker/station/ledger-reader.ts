import { merged } from "../../device/certificates/contents.ts";
import { FILE_KIND, FILE_LIMIT } from "../../device/certificates/limits.ts";
import { readCertificateFile } from "../../device/certificates/read-file.ts";
import { toCsv } from "../../diagnostics/csv.ts";
import { Failure } from "../../protocol/failure.ts";
import { toJson } from "../../protocol/text.ts";
import { type ChangeCoverage, coverageOfAll } from "../../provisioning/change/coverage.ts";
import { writeFieldFile } from "../../provisioning/field/field-file.ts";
import { describeTrust, identitiesCsv, identitiesIn, type UnitIdentity } from "../../provisioning/identity/export.ts";
import { LIST_DAYS_LIMIT } from "../../provisioning/identity/list-days.ts";
import {
  type Claim,
  isInDoubt,
  type Ledger,
  type RecordFilter,
  type RecordPage,
} from "../../provisioning/ledger/ledger.ts";
import { partsOfCopy } from "../../provisioning/ledger-client/copy-parts.ts";
import { type LedgerPart, writeLedgerFile } from "../../provisioning/ledger-client/ledger-file.ts";
import { figuresOf, type MeasurementFigures } from "../../provisioning/records/figures.ts";
import { allRecords, judgedRecords, readSearch } from "../../provisioning/records/search.ts";
import { type Summary, summarize } from "../../provisioning/records/summary.ts";
import { tableOf } from "../../provisioning/records/table.ts";
import { readFile } from "../chosen-file.ts";
import type { LedgerKind } from "./api.ts";
import type { Membership } from "./membership.ts";
import type { PageLedger } from "./page-ledgers.ts";

async function fileOf(parts: AsyncIterable<LedgerPart>): Promise<Blob> {
  const texts: string[] = [];
  for await (const text of writeLedgerFile(parts)) texts.push(text);
  return new Blob(texts);
}

/** What the page reads of its ledgers. */
export class LedgerReader {
  readonly #ledgers: Record<LedgerKind, PageLedger>;
  readonly #membership: Membership;

  constructor(ledgers: Record<LedgerKind, PageLedger>, membership: Membership) {
    this.#ledgers = ledgers;
    this.#membership = membership;
  }

  async records(kind: LedgerKind, query: Parameters<Ledger["records"]>[0]): Promise<RecordPage> {
    const ledger = await this.open(kind);
    return ledger.records(await readSearch(ledger, query));
  }

  async summary(kind: LedgerKind, filter: RecordFilter): Promise<Summary> {
    const ledger = await this.open(kind);
    return summarize(ledger, judgedRecords(ledger, filter));
  }

  async figures(kind: LedgerKind, filter: RecordFilter): Promise<MeasurementFigures[]> {
    return figuresOf(allRecords(await this.open(kind), filter));
  }

  async changes(kind: LedgerKind): Promise<ChangeCoverage[]> {
    return coverageOfAll(await this.#ledgers[kind].whole());
  }

  /** Each file is a `Blob`, which the page gets without a copy. A long text would hold its main thread. */
  async exportRecords(kind: LedgerKind, filter: RecordFilter, format: "json" | "csv" | "field"): Promise<Blob> {
    const ledger = await this.#ledgers[kind].whole();
    if (format === "field") return new Blob([await writeFieldFile(ledger)]);
    const records = judgedRecords(ledger, filter);
    if (format === "csv") return new Blob([toCsv(...(await tableOf(records)))]);
    const texts: string[] = [];
    for await (const record of records) texts.push(toJson(record));
    return new Blob([`[\n${texts.join(",\n")}\n]\n`]);
  }

  async exportCertificates(kind: LedgerKind, filter: RecordFilter): Promise<{ csv: Blob; notes: string[] }> {
    const { whole, isPractice } = this.#ledgers[kind];
    const identities = await identitiesIn(await whole(), filter, { simulated: isPractice });
    return { csv: new Blob([identitiesCsv(identities)]), notes: describeTrust(identities) };
  }

  async certificatesOf(kind: LedgerKind, serial: string): Promise<UnitIdentity[]> {
    return identitiesIn(await this.#ledgers[kind].whole(), { serial }, { all: true, simulated: "both" });
  }

  /** The files hold the CA's certificate and its key. */
  async revocationList(
    kind: LedgerKind,
    files: File[],
    password: string,
    days: number,
  ): Promise<{ pem: Blob; notes: string[] }> {
    if (!Number.isInteger(days) || days < 1 || days > LIST_DAYS_LIMIT)
      throw new Failure("input", `Give a whole number of days, from 1 to ${LIST_DAYS_LIMIT}.`);
    const { listSignerOf } = await import("../../provisioning/identity/list-signer.ts");
    const { describeList, revocationListOf } = await import("../../provisioning/identity/revocation-list.ts");
    await this.#ledgers[kind].checkMayList();
    const contents = files.map(async (file) =>
      readCertificateFile({
        name: file.name,
        bytes: await readFile(file, FILE_LIMIT, FILE_KIND),
        password: password || undefined,
      }),
    );
    const ca = await listSignerOf(merged(...(await Promise.all(contents))));
    const list = await revocationListOf(await this.#ledgers[kind].whole(), ca, days);
    return { pem: new Blob([list.pem]), notes: describeList(list) };
  }

  async exportLedger(kind: LedgerKind): Promise<Blob> {
    return fileOf(await this.#ledgers[kind].parts());
  }

  /** What this station itself has of a shared ledger. */
  async exportCopy(): Promise<Blob> {
    const copy = await this.#membership.openCopy();
    return fileOf(partsOfCopy(copy)).finally(() => copy.close());
  }

  async capture(kind: LedgerKind, id: string): Promise<Uint8Array> {
    const capture = await (await this.open(kind)).capture(id);
    if (!capture) throw new Failure("failed", "The ledger has no capture of this attempt.");
    return capture;
  }

  /** The claim on this serial, or else those in doubt or held that no port is working on, and that this page may settle. */
  async claims(kind: LedgerKind, serial: string): Promise<Claim[]> {
    const ledger = await this.open(kind);
    if (serial) return ledger.claims({ serial });
    const { admin, maySettle } = this.#ledgers[kind];
    // An admin sees what is held under Line.
    const held = admin()
      ? []
      : (await ledger.own.claims()).filter((claim) => claim.hold !== undefined && !isInDoubt(claim));
    const claims = [...(await ledger.claims({ inDoubt: true })), ...held];
    const busy = new Set((await ledger.unfinished()).map(({ unit }) => unit.serial));
    return claims.filter((claim) => !busy.has(claim.serial) && maySettle(claim));
  }

  open(kind: LedgerKind): Promise<Ledger> {
    return this.#ledgers[kind].open();
  }
}
