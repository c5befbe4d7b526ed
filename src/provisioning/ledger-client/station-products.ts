import { Failure } from "../../protocol/failure.ts";
import { quoted } from "../findings.ts";
import type { Store } from "../ledger/store.ts";
import type { StoredLedger } from "../ledger/stored-ledger.ts";
import { notApproved } from "../ledger/wording.ts";
import { readProfile } from "../profile/read-profile.ts";
import type { CacheFor } from "../roster/cache.ts";
import type { Roster } from "../roster/roster.ts";
import { isSameName, type ProductFacts } from "./catalogue.ts";
import type { Contact } from "./contact.ts";
import { downloadProduct, keepProduct, keptProduct, type ProductContents } from "./product-contents.ts";
import type { ChosenProduct } from "./product-plan.ts";
import { downloadRoster, rosterNamed, rosterOfLedger } from "./rosters.ts";
import type { RosterHead } from "./schemas.ts";
import { inCopy } from "./station-copy.ts";

export interface ProductChoice {
  name: string;
  /** The name or id of one of its rosters. Without it, they are used one after the other. */
  roster?: string;
}

function rosterToUse({ name, rosters }: ProductFacts, choice: ProductChoice, current?: string): RosterHead {
  if (choice.roster) return rosterNamed(rosters, choice.roster);
  const [own, free] = [rosters.find(({ id }) => id === current), rosters.find(({ hasFreeRows }) => hasFreeRows)];
  const roster = (own?.hasFreeRows ? own : free) ?? own ?? rosters.at(-1);
  if (!roster) throw notApproved(`Every roster of the product ${quoted(name)} is retired.`);
  return roster;
}

/** The approved products, as a station gets them: from its copy, or else from the ledger and into its copy. */
export class StationProducts {
  readonly #contact: Contact;
  readonly #store: Store;
  readonly #own: StoredLedger;
  readonly #cacheFor: CacheFor;

  constructor(contact: Contact, store: Store, own: StoredLedger, cacheFor: CacheFor) {
    this.#contact = contact;
    this.#store = store;
    this.#own = own;
    this.#cacheFor = cacheFor;
  }

  async facts(name: string): Promise<ProductFacts> {
    const { products } = await inCopy(this.#store, (copy) => copy.catalogue());
    const facts = products.find((each) => isSameName(each.name, name.trim()));
    if (facts?.withdrawnBy === null) return facts;
    if (facts) throw notApproved(`The product ${quoted(facts.name)} is withdrawn.`);
    const known = products.map((each) => quoted(each.name)).join(", ") || "none";
    throw new Failure(
      "input",
      `There is no product ${quoted(name)}.`,
      this.#contact.status.offline ?? `The ledger has ${known}.`,
    );
  }

  /** What is approved, as far as the station has heard. It is `before` itself if nothing has changed. */
  async take(choice: ProductChoice, before?: ChosenProduct): Promise<ChosenProduct> {
    const facts = await this.facts(choice.name);
    const head = rosterToUse(facts, choice, before?.rosterId);
    const hasRoster = before?.rosterId === head.id;
    if (hasRoster && before.facts.id === facts.id && before.facts.files === facts.files) return before;
    const { profile, files } = await this.#contents(facts);
    return {
      facts,
      profile,
      read: readProfile(profile, `The profile of ${quoted(facts.name)}`),
      files: new Map(files.map(({ path, bytes }) => [path, bytes])),
      roster: hasRoster ? before.roster : await this.#roster(head),
      rosterId: head.id,
    };
  }

  async #contents(facts: ProductFacts): Promise<ProductContents> {
    const kept = await keptProduct(this.#store, facts.id, facts.files);
    if (kept) return kept;
    const what = `version ${facts.version} of ${quoted(facts.name)}`;
    const contents = await this.#fetch(what, () => downloadProduct(this.#contact.client, facts.id));
    await keepProduct(this.#store, facts.id, facts.files, contents);
    return contents;
  }

  async #roster(head: RosterHead): Promise<Roster> {
    if (!(await this.#own.hasRoster(head.id))) {
      const what = `the roster ${quoted(head.name)}`;
      await this.#own.addRoster(await this.#fetch(what, () => downloadRoster(this.#contact.client, head)));
    }
    return rosterOfLedger(this.#cacheFor, head, () => this.#own.roster(head.id));
  }

  #fetch<Result>(what: string, download: () => Promise<Result>): Promise<Result> {
    return this.#contact.either(download, () => {
      throw new Failure(
        "failed",
        `The station is offline, and does not have ${what} yet.`,
        "Start it when the ledger is back.",
      );
    });
  }
}
