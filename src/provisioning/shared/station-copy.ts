import { toBase64 } from "../../protocol/bytes.ts";
import { Failure } from "../../protocol/failure.ts";
import type { ClaimBook } from "../ledger/claim-rules.ts";
import type { Claim } from "../ledger/ledger.ts";
import { change, type Draft, type Store } from "../ledger/store.ts";
import { claimsIn } from "../ledger/stored-claims.ts";
import { captureFile } from "../ledger/stored-ledger.ts";
import { randomId } from "../run/tag.ts";
import type { Fact } from "./schemas.ts";

const VERSION = 1;
const STANDING = "shared/standing";
const RESERVED = "shared/reserved";
const ROSTER_IDS = "shared/roster/";
const OUTBOX = "shared/outbox/";

/** Where a station stands with the shared ledger. */
export interface Standing {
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
}

interface Queued extends Omit<Fact, "record" | "capture"> {
  recordId?: string;
}

/** A station's own store, as one transaction sees it: a ledger of its own units, its reserved rows, and its outbox. */
export class Copy {
  readonly draft: Draft;
  standing: Standing;

  constructor(draft: Draft, standing: Standing) {
    this.draft = draft;
    this.standing = standing;
  }

  /** Its claims. What is saved here is taken to be known to the ledger. */
  get claims(): ClaimBook {
    const book = claimsIn(this.draft);
    return {
      ...book,
      save: async (claim) => {
        // An import of this copy could not give the ledger back a tag that is no longer in it.
        const former = (await book.claim(claim.serial))?.tag;
        if (former !== claim.tag && former === this.standing.witness) this.update({ witness: undefined });
        await book.save(claim);
      },
    };
  }

  /** Its claims. What is saved here is also queued for the ledger. */
  get queuedClaims(): ClaimBook {
    const book = this.claims;
    return {
      ...book,
      save: async (claim: Claim) => {
        this.queue({ claim, formerTag: (await book.claim(claim.serial))?.tag });
        await book.save(claim);
      },
    };
  }

  update(changes: Partial<Standing>): void {
    this.standing = { ...this.standing, ...changes };
    this.draft.set(STANDING, this.standing);
  }

  queue(entry: Queued): void {
    this.draft.set(OUTBOX + this.standing.queued, entry);
    this.update({ queued: this.standing.queued + 1 });
  }

  /** Drops the entries below this number. Another tab may have done so already. */
  markDelivered(end: number, witness: string | undefined): void {
    if (end <= this.standing.delivered) return;
    for (let number = this.standing.delivered; number < end; number++) this.draft.set(OUTBOX + number, null);
    this.update({ delivered: end, witness: witness ?? this.standing.witness });
  }

  /** The keys of the serials, in the order in which they are to be used. */
  async reserved(): Promise<string[]> {
    return (await this.draft.get<string[]>(RESERVED)) ?? [];
  }

  async setReserved(keys: readonly string[]): Promise<void> {
    if (String(await this.reserved()) !== String(keys)) this.draft.set(RESERVED, keys);
  }

  async giveBack(): Promise<void> {
    await this.setReserved([]);
    this.update({ holder: randomId(), former: [...this.standing.former, this.standing.holder] });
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
export async function standingOf(store: Store): Promise<Standing | undefined> {
  const standing = await change(store, (draft) => draft.get<Standing>(STANDING));
  if (standing && standing.version !== VERSION)
    throw new Failure("input", `This station's queue is not of version ${VERSION}.`, "It needs a newer WGM Console.");
  return standing;
}

export function startCopy(store: Store, station: string): Promise<void> {
  return change(store, async (draft) => {
    const standing = await draft.get<Standing>(STANDING);
    const fresh = { version: VERSION, outbox: randomId(), queued: 0, delivered: 0, holder: randomId(), former: [] };
    if (standing?.station !== station) draft.set(STANDING, { ...(standing ?? fresh), station });
  });
}

export function inCopy<Result>(store: Store, work: (copy: Copy) => Promise<Result> | Result): Promise<Result> {
  return change(store, async (draft) => work(new Copy(draft, (await draft.get<Standing>(STANDING)) as Standing)));
}

/** The outbox from this entry on, for as long as no other tab has delivered it. */
export async function* outboxOf(store: Store, first: number): AsyncGenerator<Fact> {
  for (let number = first; ; number++) {
    const [entry, record] = await change(store, async (draft) => {
      const found = await draft.get<Queued>(OUTBOX + number);
      return [found, found?.recordId === undefined ? undefined : await draft.view.record(found.recordId)] as const;
    });
    if (!entry) return;
    const capture = record && (await store.file(captureFile(record.id)));
    yield { claim: entry.claim, formerTag: entry.formerTag, record, capture: capture && toBase64(capture) };
  }
}

export async function countQueuedRecords(store: Store): Promise<number> {
  return ((await store.list(OUTBOX)) as Queued[]).filter(({ recordId }) => recordId !== undefined).length;
}
