import pLimit from "p-limit";
import { Listeners } from "../../link/listeners.ts";
import type { Timer } from "../../link/time.ts";
import { Failure, type Problem, toProblem } from "../../protocol/failure.ts";
import type { Basis } from "../ledger/facts.ts";
import { idsOf } from "../ledger/identity.ts";
import { takeFacts } from "../ledger/intake.ts";
import type { Claim } from "../ledger/ledger.ts";
import { isSameClaim, macsOf } from "../ledger/rules/claim-table.ts";
import type { Store } from "../ledger/store.ts";
import { storedLedger } from "../ledger/stored-ledger.ts";
import { serialKey } from "../roster/roster.ts";
import { type Conflict, copiedQueue } from "./answers.ts";
import { batchesOf } from "./batches.ts";
import type { InputOf } from "./calls.ts";
import { type Catalogue, EMPTY_CATALOGUE } from "./catalogue.ts";
import type { CertificateReserve } from "./certificate-reserve.ts";
import { type Client, Outage } from "./client.ts";
import { partsOfCopy } from "./copy-parts.ts";
import { importLedger } from "./import-ledger.ts";
import { isAmong, type Opening, type Openings } from "./openings.ts";
import { factPages, remoteLedger } from "./remote-ledger.ts";
import type { Entry } from "./schemas.ts";
import { type Copy, countQueuedRecords, inCopy, outboxOf } from "./station-copy.ts";

export const BEAT_MS = 3000;

export interface ContactStatus {
  station: string;
  /** Why the ledger is out of reach. */
  offline?: string;
  /** Why the ledger refuses this station, which then cannot work at all. */
  refusal?: Problem;
  /** Records that the ledger does not have yet. */
  queued: number;
  /** Rows that the station can still use without the ledger. */
  reserved: number;
  /** Those that this station's deliveries have raised since it was opened. */
  conflicts: Conflict[];
  /** As the station last heard it. */
  catalogue: Catalogue;
}

const keyOf = ({ serial }: Claim): string => serialKey(serial);

/** The last tag that these entries have brought in. */
function newestTag(entries: readonly Entry[]): string | undefined {
  return entries.flatMap(({ facts = [] }) => facts).findLast((fact) => fact.kind === "claim" && fact.offline)?.tag;
}

async function countFreeReserved(copy: Copy): Promise<number> {
  let count = 0;
  for (const key of await copy.reserved())
    if (((await copy.claims.claim(key))?.state ?? "released") === "released") count++;
  return count;
}

/** Keeps a station in touch with the shared ledger: it delivers the outbox, tops up the reserve, and hears of changes. */
export class Contact {
  readonly changed = new Listeners<ContactStatus>();
  readonly news = new Listeners<readonly Claim[]>();
  /** The serial of every MAC on the line, as last heard, so that a twin is known in an outage too. */
  readonly heardMacs = new Map<string, string>();
  /** Sends the station's witness with each call. */
  readonly client: Client;
  /** The rows to hold in reserve. Without it, none is added and no news is asked for. */
  wanted: InputOf<"sync">["wanted"];
  /** Without it, no certificate is set aside for the reserved rows. */
  certificates: CertificateReserve | undefined;
  /** What the line view is to show of this station. */
  runs: InputOf<"sync">["runs"];
  status: ContactStatus;
  readonly #store: Store;
  readonly #beats = pLimit(1);
  readonly #deliveries = pLimit(1);
  #cursor: string | undefined;
  #timer: Timer | undefined;
  #stopped = false;
  /** Counts the refusals, so that a catalogue which was already on its way does not undo one. */
  #refusals = 0;

  constructor(client: Client, store: Store, station: string, cursor: string | undefined) {
    const witness = (): Promise<string | undefined> => inCopy(store, ({ state }) => state.witness);
    this.client = { url: client.url, call: async (name, input) => client.call(name, input, await witness()) };
    this.status = { station, queued: 0, reserved: 0, conflicts: [], catalogue: EMPTY_CATALOGUE };
    this.#store = store;
    this.#cursor = cursor;
  }

  /** Does the work with the ledger, after all that is queued. In an outage, does it the other way. */
  async either<Result>(online: () => Promise<Result>, offline: () => Promise<Result>): Promise<Result> {
    try {
      if (this.status.offline === undefined) return await this.#deliver().then(online);
    } catch (error) {
      if (!(error instanceof Outage)) throw error;
      this.#tell({ offline: error.message });
    }
    return offline().finally(() => this.#count());
  }

  /** Every claim of the line. */
  async readClaims(): Promise<Claim[]> {
    const claims = await remoteLedger(this.client).claims();
    const own = new Map((await storedLedger(this.#store).claims()).map((claim) => [keyOf(claim), claim]));
    await this.#hear(claims, own);
    return claims;
  }

  /** Takes the ledger's facts about these serials into the copy. */
  async learn(serials: readonly string[]): Promise<void> {
    for await (const facts of factPages(this.client, serials, true))
      await inCopy(this.#store, (copy) => takeFacts(copy.claims, facts));
  }

  /** Gets in touch now, and then every few seconds. It never throws: the status says what came of it. */
  beat(): Promise<ContactStatus> {
    return this.#beats(async () => {
      clearTimeout(this.#timer);
      if (this.#stopped) return this.status;
      await this.#deliver()
        .then(() => this.#sync())
        .then(
          () => this.#tell({ offline: undefined, refusal: undefined }),
          (error) => this.#failed(error),
        )
        .then(() => this.#count())
        .catch((error) => this.#tell({ refusal: toProblem(error) }));
      this.#timer = setTimeout(() => this.beat(), BEAT_MS);
      return this.status;
    });
  }

  /** The ledger has refused a basis that the station took for approved. */
  async refused(basis: Basis, reason: string): Promise<void> {
    this.#refusals++;
    await inCopy(this.#store, (copy) => copy.noteRefused(basis, reason));
    await this.beat();
  }

  stop(): Promise<void> {
    this.#stopped = true;
    return this.#beats(async () => clearTimeout(this.#timer));
  }

  async #failed(error: unknown): Promise<void> {
    if (error instanceof Outage) return this.#tell({ offline: error.message });
    this.#tell({ offline: undefined, refusal: toProblem(error) });
    // Pulling the cable must not let a station go on that the ledger has turned away.
    await inCopy(this.#store, (copy) => copy.setReserved([]));
  }

  #deliver(): Promise<void> {
    return this.#deliveries(async () => {
      for (;;) {
        const { outbox, queued, delivered } = await inCopy(this.#store, ({ state }) => state);
        if (queued === delivered) return;
        // A delivery is given long, so a quick call first shows whether the ledger is there.
        await this.client.call("hello", {});
        await this.#deliverFrom(outbox, delivered);
      }
    });
  }

  async #deliverFrom(outbox: string, start: number): Promise<void> {
    let first = start;
    for await (const entries of batchesOf(outboxOf(this.#store, first))) {
      const conflicts = await this.client.call("deliver", { outbox, first, entries });
      first += entries.length;
      await this.learn(entries.flatMap(({ facts = [] }) => facts.map(({ serial }) => serial)));
      const isCopied = conflicts.some(({ isAboutQueue }) => isAboutQueue);
      await inCopy(this.#store, async (copy) => {
        copy.markDelivered(first, newestTag(entries));
        if (isCopied && copy.state.outbox === outbox) await copy.separate();
      });
      this.#tell({ conflicts: [...this.status.conflicts, ...conflicts] });
      if (isCopied) return;
    }
  }

  async #sync(): Promise<void> {
    const [{ wanted, runs }, refusals] = [this, this.#refusals];
    const [{ holder, former, outbox }, openings] = await inCopy(
      this.#store,
      async (copy) => [copy.state, await copy.openings()] as const,
    );
    const [queue, since] = [openings && { outbox, ...openings }, wanted && this.#cursor];
    const { products } = await inCopy(this.#store, (copy) => copy.catalogue());
    const heard = products.map(({ name, version }) => ({ product: name, version }));
    const answer = await this.client.call("sync", { holder, former, wanted, since, heard, queue, runs });
    if (answer.needsReport) return this.#report().then(() => this.#sync());
    if (answer.otherOpening) return this.#separateFrom(outbox, answer.otherOpening).then(() => this.#sync());
    await inCopy(this.#store, async (copy) => {
      if (copy.state.holder === holder) await copy.setReserved(answer.reserved);
      if (former.length > 0) copy.update({ former: copy.state.former.filter((each) => !former.includes(each)) });
      const isReserving = wanted && answer.reserved.length > 0 && copy.state.holder === holder;
      if (isReserving && copy.state.reservedFrom !== wanted.roster) copy.update({ reservedFrom: wanted.roster });
      if (refusals === this.#refusals) await copy.setCatalogue(answer.catalogue);
    });
    if (!wanted) return;
    await this.certificates?.topUp(holder, answer.reserved);
    if (answer.changed) await this.#hear(answer.changed, await this.#ownAmong(answer.changed));
    const changed = answer.changed ?? (await this.readClaims());
    this.#cursor = answer.cursor;
    if (changed.length > 0) this.news.tell(changed);
  }

  /** Gives a restored ledger all that this station has done and heard. */
  async #report(): Promise<void> {
    const own = idsOf(await storedLedger(this.#store).identity());
    const theirs = idsOf(await this.client.call("identity", {}));
    if (own.length > 0 && !own.some((id) => theirs.includes(id))) {
      const advice = "Give the station its queue of this ledger, or have an admin write the station off.";
      throw new Failure("refused", `This station's queue belongs to another ledger, ${own[0]}.`, advice);
    }
    const { conflicts } = await importLedger(this.client, () => partsOfCopy(this.#store));
    this.#cursor = undefined;
    this.#tell({ conflicts: [...this.status.conflicts, ...conflicts] });
  }

  #ownAmong(claims: readonly Claim[]): Promise<Map<string, Claim | undefined>> {
    return inCopy(this.#store, async (copy) => {
      const own = await Promise.all(claims.map(({ serial }) => copy.claims.claim(serial)));
      return new Map(claims.map((claim, place) => [keyOf(claim), own[place]]));
    });
  }

  /** Another tab or process may have opened this very queue while the request was on its way. That one is no copy. */
  async #separateFrom(outbox: string, other: Opening): Promise<void> {
    const isCopied = await inCopy(this.#store, async (copy) => {
      if (copy.state.outbox !== outbox || isAmong((await copy.openings()) as Openings, other)) return false;
      await copy.separate();
      return true;
    });
    if (isCopied) this.#tell({ conflicts: [...this.status.conflicts, copiedQueue(this.status.station)] });
  }

  /** It keeps what is new about its own units, and every verdict of a person, since a restored ledger may need those. */
  async #hear(claims: readonly Claim[], own: ReadonlyMap<string, Claim | undefined>): Promise<void> {
    for (const claim of claims) {
      for (const mac of macsOf(claim)) {
        if (claim.state !== "released") this.heardMacs.set(mac, claim.serial);
        else if (this.heardMacs.get(mac) === claim.serial) this.heardMacs.delete(mac);
      }
    }
    const isKept = (claim: Claim): boolean =>
      own.get(keyOf(claim)) !== undefined || (claim.settled ?? claim.revocations) !== undefined;
    const news = claims.filter((claim) => isKept(claim) && !isSameClaim(own.get(keyOf(claim)), claim));
    await this.learn(news.map(({ serial }) => serial));
  }

  async #count(): Promise<void> {
    const [reserved, catalogue, isEmpty] = await inCopy(
      this.#store,
      async (copy) =>
        [await countFreeReserved(copy), await copy.catalogue(), copy.state.queued === copy.state.delivered] as const,
    );
    this.#tell({ reserved, catalogue, queued: isEmpty ? 0 : await countQueuedRecords(this.#store) });
  }

  #tell(changes: Partial<ContactStatus>): void {
    const before = JSON.stringify(this.status);
    this.status = { ...this.status, ...changes };
    if (JSON.stringify(this.status) !== before) this.changed.tell(this.status);
  }
}
