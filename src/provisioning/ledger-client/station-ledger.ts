import { toBase64 } from "../../protocol/bytes.ts";
import { Failure } from "../../protocol/failure.ts";
import { type Author, approvalOf, basisOf, type FactBody, factOf, isPass, stampAfter } from "../ledger/facts.ts";
import { identityIn, setIdentity } from "../ledger/identity.ts";
import { takeFacts } from "../ledger/intake.ts";
import type { CertificatesOf, Claim, ClaimRequest, Ledger, Refusal } from "../ledger/ledger.ts";
import { asRoster } from "../ledger/ledger-roster.ts";
import { claimCertificatesOffline, claimOffline } from "../ledger/rules/offline.ts";
import { confirmRow, factsOfAttempt, knownToAttempt, noteChange, noteLabel } from "../ledger/rules/progress.ts";
import type { Store } from "../ledger/store.ts";
import { captureFile, finishAttempt, hasOpenAttempt, keepRecord, OPEN, storedLedger } from "../ledger/stored-ledger.ts";
import { rowsIn } from "../ledger/stored-rows.ts";
import { type CacheFor, NO_CACHE } from "../roster/cache.ts";
import type { Roster } from "../roster/roster.ts";
import { REVISION } from "./calls.ts";
import { CertificateReserve } from "./certificate-reserve.ts";
import { type Client, Outage } from "./client.ts";
import { Contact } from "./contact.ts";
import { remoteLedger } from "./remote-ledger.ts";
import { matchRoster, newestRoster } from "./rosters.ts";
import { type Reserve, sharedLine } from "./shared-line.ts";
import { inCopy, queueStateOf, startCopy } from "./station-copy.ts";
import { StationProducts } from "./station-products.ts";

const PASS_REFUSED = "The ledger has refused a pass, and went out of reach before it could say why.";

export interface StationLedger extends Ledger {
  readonly contact: Contact;
  readonly products: StationProducts;
  readonly reserve: Reserve;
  /** For a station without a file of its own. In an outage, it is the one that was added last. */
  newestRoster(): Promise<Roster>;
  /** Frees the reserved rows for other stations, as soon as the ledger is reached. */
  giveBack(): Promise<void>;
}

async function join(client: Client, store: Store): Promise<Contact> {
  const state = await queueStateOf(store);
  if (!state && (await storedLedger(store).claims()).length > 0) {
    const advice = 'Give the queue a folder of its own, and bring this ledger in with "wgm ledger import".';
    throw new Failure("input", "The queue's folder holds a station's own ledger.", advice);
  }
  // A station that has been here before starts in any case, and its status says why it cannot work.
  const hello = await client.call("hello", {}).catch((error) => (state ? undefined : Promise.reject(error)));
  if (hello && (hello.revision ?? 0) < REVISION) {
    const message = `The ledger at ${client.url} runs an older release of WGM Console.`;
    throw new Failure("refused", message, "Update WGM Console there first.");
  }
  const station = (hello?.name ?? state?.station) as string;
  await startCopy(store, station);
  // A queue on a full disk can still be read and exported.
  await inCopy(store, (copy) => copy.noteOpening()).catch(() => {});
  const contact = new Contact(client, store, station, hello?.cursor);
  await contact.beat();
  return contact;
}

/**
 * A station's way to a shared ledger. While that answers, it decides, and the store keeps a copy of this station's
 * claims and records. In an outage the station works from the copy and its reserved rows, and queues what it does.
 * The store is closed with it, or if it cannot be opened.
 */
export async function openStationLedger(
  direct: Client,
  store: Store,
  cacheFor: CacheFor = () => NO_CACHE,
): Promise<StationLedger> {
  const contact = await join(direct, store).catch((error) => store.close().then(() => Promise.reject(error)));
  const { client } = contact;
  const [own, remote] = [storedLedger(store), remoteLedger(client)];
  const products = new StationProducts(contact, store, own, cacheFor);
  const needed = <Result>(online: () => Promise<Result>): Promise<Result> =>
    contact.either(online, () => {
      const advice = "This needs the ledger. Try again when it is back.";
      throw new Failure("failed", contact.status.offline as string, advice);
    });

  async function claimOnline(request: ClaimRequest): Promise<Claim | Refusal> {
    const [before, roster = request.roster] = await inCopy(
      store,
      async (copy) => [copy.state, await copy.sharedId(request.roster)] as const,
    );
    const answer = await client.call("claim", {
      request: { ...request, roster },
      holder: before.holder,
      withFacts: true,
    });
    if ("refused" in answer) {
      if (answer.reason && request.basis) await contact.refused(request.basis, answer.reason);
      return answer;
    }
    const { facts = [], ...claim } = answer;
    await inCopy(store, async (copy) => {
      // While this answer was on its way, another port may have found the ledger gone, and taken the same reserved row.
      const rival = await copy.claims.claim(claim.serial);
      const hasQueued = copy.state.queued > before.delivered;
      if (hasQueued && rival && rival.tag !== claim.tag && rival.tag !== request.tag)
        throw new Outage(client.url, "its answer came too late");
      await takeFacts(copy.claims, facts);
      // The tag of a unit that has come back is old, and a backup that lacks all the later ones may have it.
      if (claim.tag === request.freshTag || !copy.state.witness) copy.update({ witness: claim.tag });
    });
    if (contact.wanted?.after !== undefined) contact.wanted = { ...contact.wanted, after: claim.serial };
    return claim;
  }

  /** The station stamps its facts itself, so that one whose answer is lost is the same one when it is queued. */
  async function authorFor(serial: string, needsFact: (claim?: Claim) => boolean = () => true): Promise<Author> {
    const by = contact.status.station;
    return inCopy(store, async ({ claims }) =>
      needsFact(await claims.claim(serial)) ? { by, stamp: stampAfter(await claims.facts(serial)) } : { by },
    );
  }

  /** Adds a fact that the ledger has taken to the copy too. */
  async function keep(unit: { serial: string; tag: string }, body: FactBody, { by, stamp }: Author): Promise<void> {
    if (stamp) await inCopy(store, ({ claims }) => takeFacts(claims, [factOf(unit, body, by, stamp)]));
  }

  const reserve: Reserve = async (roster, count, byScan, certificatesOf) => {
    const { withSerial } = await own.roster(roster);
    // The station may still hold rows of an earlier roster.
    const ofReserved: CertificatesOf = (key) => {
      const row = withSerial(key);
      return (row && certificatesOf?.(row.serial)) ?? [];
    };
    contact.certificates = new CertificateReserve(client, store, ofReserved);
    const shared = (await inCopy(store, (copy) => copy.sharedId(roster))) as string;
    // A station that changes over would keep the rows of the product that it has left from the others.
    if (contact.runs?.basis.approval && contact.status.offline === undefined)
      await inCopy(store, async (copy) => {
        if ((copy.state.reservedFrom ?? shared) !== shared) await copy.giveBack();
      });
    contact.wanted = { roster: shared, count, ...(byScan && { after: null }) };
    await contact.beat();
  };

  return {
    contact,
    products,
    own,
    news: contact.news,
    line: sharedLine(contact, store, reserve),
    identity: () =>
      contact.either(
        async () => {
          const identity = await client.call("identity", {});
          await inCopy(store, ({ draft }) => setIdentity(draft, identity));
          return identity;
        },
        () => inCopy(store, ({ draft }) => identityIn(draft)),
      ),
    reserve,
    newestRoster: () =>
      contact.either(
        () => newestRoster(client, cacheFor),
        async () => {
          const id = await inCopy(store, ({ state }) => state.roster);
          return id === undefined ? needed(() => newestRoster(client, cacheFor)) : asRoster(await own.roster(id));
        },
      ),
    async giveBack() {
      contact.wanted &&= { ...contact.wanted, count: 0 };
      await inCopy(store, (copy) => copy.giveBack());
      await contact.beat();
    },
    async addRoster(roster, product) {
      const shared =
        (product === undefined
          ? undefined
          : await matchRoster((await products.facts(product)).rosters, roster, product)) ??
        (await contact.either(
          async () => matchRoster(await client.call("rosters", {}), roster),
          () => inCopy(store, (copy) => copy.sharedId(roster.id)),
        )) ??
        (await needed(async () => matchRoster(await client.call("rosters", {}), roster)));
      await own.addRoster(roster);
      await inCopy(store, (copy) => copy.setSharedId(roster.id, shared));
    },
    rosters: () => own.rosters(),
    claim: (request) =>
      contact.either(
        () => claimOnline(request),
        async () => {
          const roster = await own.roster(request.roster);
          return inCopy(store, async (copy) => {
            const reason = request.basis && (await copy.whyNotApproved(request.basis));
            if (reason) return { refused: "not-approved", reason };
            return claimOffline(copy.offline, rowsIn(copy.draft, roster), request, contact.heardMacs);
          });
        },
      ),
    preview: (roster, requests) =>
      needed(async () =>
        remoteLedger(client, await inCopy(store, ({ state }) => state.holder)).preview(roster, requests),
      ),
    async confirm(serial, tag) {
      const unit = { serial, tag };
      const isRunning = await hasOpenAttempt(store, tag);
      const author = await authorFor(serial, (claim) => isRunning || claim?.state !== "passed");
      return contact.either(
        async () => {
          if (!(await client.call("confirm", { ...unit, stamp: author.stamp }))) return false;
          await keep(unit, { kind: "write" }, author);
          return true;
        },
        () => inCopy(store, ({ queuedClaims }) => confirmRow(queuedClaims, unit, async () => false, author)),
      );
    },
    async claimCertificates(request) {
      const certificates = [...request.certificates];
      const lacksOne = (claim?: Claim): boolean => certificates.some((hash) => !claim?.certificates?.includes(hash));
      const author = await authorFor(request.serial, lacksOne);
      return contact.either(
        async () => {
          const refusal = await client.call("claim-certificates", { ...request, stamp: author.stamp });
          if (!refusal) await keep(request, { kind: "certificates", certificates }, author);
          return refusal ?? undefined;
        },
        () => inCopy(store, (copy) => claimCertificatesOffline(copy.offline, request, author)),
      );
    },
    async noteLabel({ serial, tag, print }) {
      const note = { serial, tag, print: { ...print, station: contact.status.station } };
      let author: Author | undefined;
      return contact.either(
        async () => {
          // A reprint may be for a unit that this station has never had.
          if (!(await own.standings([serial])).some((standing) => standing.tag === tag)) await contact.learn([serial]);
          author = await authorFor(serial);
          if (!(await client.call("note-label", { ...note, stamp: author.stamp }))) return false;
          await keep(note, { kind: "label", print: note.print }, author);
          return true;
        },
        () => inCopy(store, ({ queuedClaims }) => noteLabel(queuedClaims, note, author)),
      );
    },
    noteChange: (fact) =>
      contact.either(
        async () => {
          if (!(await remote.noteChange(fact))) return false;
          await contact.learn([fact.serial]);
          return true;
        },
        () => inCopy(store, ({ queuedClaims }) => noteChange(queuedClaims, fact)),
      ),
    settle: (settlement) =>
      needed(async () => {
        if (!(await remote.settle(settlement))) return false;
        await contact.learn([settlement.serial]);
        return true;
      }),
    revoke: (request) =>
      needed(async () => {
        if (!(await remote.revoke(request))) return false;
        await contact.learn([request.serial]);
        return true;
      }),
    claims: (filter) =>
      contact.either(
        () => (filter ? remote.claims(filter) : contact.readClaims()),
        () => own.claims(filter),
      ),
    standings: (serials) =>
      contact.either(
        async () => {
          const standings = await remote.standings(serials);
          // An outage must not make a unit good again that was just said not to ship.
          const barred = standings.filter(({ state }) => state !== "may-ship").map(({ serial }) => serial);
          const outdated = (await own.standings(barred)).filter(({ state }) => state === "may-ship");
          await contact.learn(outdated.map(({ serial }) => serial));
          return standings;
        },
        () => own.standings(serials),
      ),
    facts: (serials) =>
      contact.either(
        () => remote.facts(serials),
        () => own.facts(serials),
      ),
    async begin(draft) {
      await own.begin(draft);
      await contact.either(
        () => remote.begin(draft),
        async () => {},
      );
    },
    unfinished: () => own.unfinished(),
    async finish(record, capture) {
      if (capture) await store.addFile(captureFile(record.id), capture);
      const hasPassed = record.outcome === "pass";
      const knew = await inCopy(store, ({ claims }) => knownToAttempt(claims, record));
      const facts = factsOfAttempt(record, knew);
      const basis = basisOf(record);
      return contact.either(
        async () => {
          const isTaken = await client.call("finish", { record, capture: capture && toBase64(capture), knew });
          if (hasPassed && !isTaken && record.roster) await contact.refused(basis, PASS_REFUSED);
          await inCopy(store, async ({ draft, claims }) => {
            // The ledger has this attempt's true record, whose answer was lost with the station that waited for it.
            if (!isTaken && !hasPassed) draft.set(OPEN + record.id, null);
            if (!isTaken || (await draft.view.record(record.id))) return;
            await takeFacts(claims, [...facts, ...facts.filter(isPass).map((pass) => approvalOf(pass))]);
            keepRecord(draft, record);
          });
          return isTaken;
        },
        () =>
          inCopy(store, async (copy) => {
            if (hasPassed && !(await copy.draft.view.record(record.id)) && (await copy.whyNotApproved(basis)))
              return false;
            const isTaken = await finishAttempt(copy.draft, record, copy.claims);
            if (copy.draft.record) {
              const known = await copy.claims.facts(record.unit.serial ?? "");
              copy.queue({ facts: known.filter(({ id }) => id === record.id), recordId: record.id });
            }
            return isTaken;
          }),
      );
    },
    records: (query) =>
      contact.either(
        () => remote.records(query),
        () => own.records(query),
      ),
    record: async (id) =>
      (await own.record(id)) ??
      contact.either(
        () => remote.record(id),
        async () => undefined,
      ),
    capture: async (id) => (await own.capture(id)) ?? needed(() => remote.capture(id)),
    close: () => contact.stop().then(() => store.close()),
  };
}
