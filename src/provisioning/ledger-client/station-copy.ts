import { toBase64 } from "../../protocol/bytes.ts";
import { Failure } from "../../protocol/failure.ts";
import type { Basis, Fact } from "../ledger/facts.ts";
import { isInDoubt } from "../ledger/ledger.ts";
import { type ClaimTable, claimOn } from "../ledger/rules/claim-table.ts";
import type { OfflineView } from "../ledger/rules/offline.ts";
import { change, type Draft, type Store } from "../ledger/store.ts";
import { claimsIn } from "../ledger/stored-facts.ts";
import { captureFile } from "../ledger/stored-ledger.ts";
import { serialKey } from "../roster/roster.ts";
import { randomId } from "../run/tag.ts";
import { type Catalogue, EMPTY_CATALOGUE, listingIn, whyNotApproved } from "./catalogue.ts";
import { type Openings, openedAgain } from "./openings.ts";
import type { Entry } from "./schemas.ts";

/** Version 1 queued claims. `upgradeQueue` puts facts in their place. */
const VERSION = 2;
export const STATE = "shared/standing";
const RESERVED = "shared/reserved";
const ROSTER_IDS = "shared/roster/";
const HELD_CERTIFICATES = "shared/held-certificates/";
const OPENINGS = "shared/openings";
const CATALOGUE = "shared/catalogue";
const REFUSED = "shared/refused";
export const OUTBOX = "shared/outbox/";

/** What a station's queue knows of itself and of the shared ledger. */
export interface QueueState {
  version: number;
  /** The name of its token. */
  station: string;
  outbox: string;
  /** How many entries have ever been put in the outbox, and how many of those the ledger has taken. */
  queued: number;
  delivered: number;
  /** Its rows are reserved under this. It takes a new one to give them back, so that a late request frees no others. */
  holder: string;
  former: string[];
  witness?: string;
  /** The roster that was added last. */
  roster?: string;
  /** The ledger's id of the roster that its reserved rows were last taken from. */
  reservedFrom?: string;
}

export interface Queued {
  facts?: Fact[];
  recordId?: string;
}

const keyOf = ({ hash, roster, approval }: Basis): string => [hash, roster, approval?.version].join(" ");

/** A station's own store, as one transaction sees it: a ledger of its own units, its reserved rows, and its outbox. */
export class Copy {
  readonly draft: Draft;
  state: QueueState;

  constructor(draft: Draft, state: QueueState) {
    this.draft = draft;
    this.state = state;
  }

  /** Its claims. What is saved here is taken to be known to the ledger. */
  get claims(): ClaimTable {
    const table = claimsIn(this.draft);
    return {
      ...table,
      save: async (key, entry) => {
        if (entry.claim && !isInDoubt(entry.claim) && entry.claim.state !== "released")
          await this.setHeldCertificates(key, []);
        await table.save(key, entry);
      },
    };
  }

  /** Its claims. Each new fact is also queued for the ledger. */
  get queuedClaims(): ClaimTable {
    const table = this.claims;
    return {
      ...table,
      save: async (key, entry) => {
        const facts = entry.facts.slice((await table.facts(key)).length);
        if (facts.length > 0) this.queue({ facts });
        await table.save(key, entry);
      },
    };
  }

  get offline(): OfflineView {
    return {
      station: this.state.station,
      claims: this.queuedClaims,
      reserved: () => this.reserved(),
      heldCertificates: (serial) => this.#heldCertificates(serial),
    };
  }

  update(changes: Partial<QueueState>): void {
    this.state = { ...this.state, ...changes };
    this.draft.set(STATE, this.state);
  }

  queue(entry: Queued): void {
    this.draft.set(OUTBOX + this.state.queued, entry);
    this.update({ queued: this.state.queued + 1 });
  }

  /** Drops the entries below this number. Another tab may have done so already. */
  markDelivered(end: number, witness: string | undefined): void {
    if (end <= this.state.delivered) return;
    for (let number = this.state.delivered; number < end; number++) this.draft.set(OUTBOX + number, null);
    this.update({ delivered: end, witness: witness ?? this.state.witness });
  }

  /** The keys of the serials, in the order in which they are to be used. */
  async reserved(): Promise<string[]> {
    return (await this.draft.get<string[]>(RESERVED)) ?? [];
  }

  async setReserved(keys: readonly string[]): Promise<void> {
    const [before, kept] = [await this.reserved(), new Set(keys)];
    if (String(before) === String(keys)) return;
    this.draft.set(RESERVED, keys);
    for (const key of before)
      if (!kept.has(key) && !(await claimOn(this.claims, key))) await this.setHeldCertificates(key, []);
  }

  async #heldCertificates(serial: string): Promise<string[]> {
    return (await this.draft.get<string[]>(HELD_CERTIFICATES + serialKey(serial))) ?? [];
  }

  async setHeldCertificates(serial: string, hashes: readonly string[]): Promise<void> {
    if (String(await this.#heldCertificates(serial)) === String(hashes)) return;
    this.draft.set(HELD_CERTIFICATES + serialKey(serial), hashes.length > 0 ? hashes : null);
  }

  /** As the station last heard it. */
  async catalogue(): Promise<Catalogue> {
    return (await this.draft.get<Catalogue>(CATALOGUE)) ?? EMPTY_CATALOGUE;
  }

  async setCatalogue(catalogue: Catalogue): Promise<void> {
    if (JSON.stringify(await this.catalogue()) !== JSON.stringify(catalogue)) this.draft.set(CATALOGUE, catalogue);
    if (await this.draft.get(REFUSED)) this.draft.set(REFUSED, null);
    // A corrected roster needs these serials, perhaps with other MACs.
    if (catalogue.retired.some(({ id }) => id === this.state.reservedFrom)) await this.giveBack();
  }

  /** The ledger has refused this basis. That holds until the next catalogue comes, also if the ledger goes first. */
  async noteRefused(basis: Basis, reason: string): Promise<void> {
    this.draft.set(REFUSED, { ...(await this.draft.get<object>(REFUSED)), [keyOf(basis)]: reason });
  }

  async whyNotApproved(basis: Basis): Promise<string | undefined> {
    const refused = await this.draft.get<Record<string, string>>(REFUSED);
    return whyNotApproved(basis, listingIn(await this.catalogue(), basis.roster)) ?? refused?.[keyOf(basis)];
  }

  async giveBack(): Promise<void> {
    await this.setReserved([]);
    this.update({ reservedFrom: undefined, holder: randomId(), former: [...this.state.former, this.state.holder] });
  }

  openings(): Promise<Openings | undefined> {
    return this.draft.get(OPENINGS);
  }

  async noteOpening(): Promise<void> {
    this.draft.set(OPENINGS, openedAgain(await this.openings()));
  }

  /** Goes on as a queue of its own, and leaves the reserved rows to the other user of the one that it was. */
  async separate(): Promise<void> {
    await this.setReserved([]);
    this.update({ outbox: randomId(), holder: randomId(), former: [] });
  }

  sharedId(roster: string): Promise<string | undefined> {
    return this.draft.get(ROSTER_IDS + roster);
  }

  setSharedId(roster: string, id: string): void {
    this.draft.set(ROSTER_IDS + roster, id);
    this.update({ roster });
  }
}

/** Undefined unless the store is a station's copy of a shared ledger. */
export async function queueStateOf(store: Store): Promise<QueueState | undefined> {
  const state = await change(store, (draft) => draft.get<QueueState>(STATE));
  if (state && state.version !== 1 && state.version !== VERSION)
    throw new Failure(
      "input",
      `This station's queue is not of version 1 or ${VERSION}.`,
      "It needs a newer WGM Console.",
    );
  return state;
}

export function startCopy(store: Store, station: string): Promise<void> {
  return change(store, async (draft) => {
    const state = await draft.get<QueueState>(STATE);
    const fresh = { version: VERSION, outbox: randomId(), queued: 0, delivered: 0, holder: randomId(), former: [] };
    if (state?.station !== station || state.version !== VERSION)
      draft.set(STATE, { ...(state ?? fresh), version: VERSION, station });
  });
}

export function inCopy<Result>(store: Store, work: (copy: Copy) => Promise<Result> | Result): Promise<Result> {
  return change(store, async (draft) => work(new Copy(draft, (await draft.get<QueueState>(STATE)) as QueueState)));
}

/** The outbox from this entry on, for as long as no other tab has delivered it. */
export async function* outboxOf(store: Store, first: number): AsyncGenerator<Entry> {
  for (let number = first; ; number++) {
    const [entry, record] = await change(store, async (draft) => {
      const found = await draft.get<Queued>(OUTBOX + number);
      return [found, found?.recordId === undefined ? undefined : await draft.view.record(found.recordId)] as const;
    });
    if (!entry) return;
    const capture = record && (await store.file(captureFile(record.id)));
    yield { facts: entry.facts, record, capture: capture && toBase64(capture) };
  }
}

export async function countQueuedRecords(store: Store): Promise<number> {
  return ((await store.list(OUTBOX)) as Queued[]).filter(({ recordId }) => recordId !== undefined).length;
}
