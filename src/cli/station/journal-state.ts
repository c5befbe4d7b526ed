import CRC32 from "crc-32";
import type { IndexEntry, IndexFile, IndexState } from "./index-file.ts";
import type { Entry, Mark, Place } from "./journal.ts";

/** No key of a ledger starts so. */
const [PLACE, NUMBER] = ["#place/", "#number/"];
const SECTIONS_OF_A_FAMILY = 256;
const PLACES_IN_A_SECTION = 1024;

/** A null value is a removal. */
interface Change {
  value: unknown;
  order: number;
  /** It was removed at some time since the index, so it has lost its place in the order. */
  wasRemoved: boolean;
}

type Section = Map<string, IndexEntry>;

const familyOf = (key: string): string => key.slice(0, key.indexOf("/") + 1);

function sectionOf(key: string): string {
  const family = familyOf(key);
  if (family === PLACE) return family + Math.floor(Number(key.slice(PLACE.length)) / PLACES_IN_A_SECTION);
  return family + ((CRC32.str(key) >>> 0) % SECTIONS_OF_A_FAMILY);
}

const asSection = (entries: readonly IndexEntry[]): Section => new Map(entries.map((entry) => [entry[0], entry]));

function applyTo(section: Section, key: string, { value, order, wasRemoved }: Change): void {
  if (value === null) section.delete(key);
  else section.set(key, [key, wasRemoved ? order : (section.get(key)?.[1] ?? order), value]);
}

/** What a journal adds up to: an index, of which only the needed parts are read, and the entries after it. */
export class JournalState {
  readonly index: IndexFile | undefined;
  records: number;
  #nextOrder: number;
  readonly #changes = new Map<string, Change>();
  readonly #loaded = new Map<string, Promise<Section>>();

  constructor(index?: IndexFile) {
    this.index = index;
    this.records = index?.state.records ?? 0;
    this.#nextOrder = index?.state.nextOrder ?? 0;
  }

  apply({ values, record }: Entry, place: Place): void {
    for (const [key, value] of values) this.#set(key, value);
    if (!record) return;
    this.#set(NUMBER + record.id, this.records);
    this.#set(PLACE + this.records++, place);
  }

  async get(key: string): Promise<unknown> {
    const change = this.#changes.get(key);
    return change ? (change.value ?? undefined) : (await this.#section(sectionOf(key))).get(key)?.[2];
  }

  placeOf(number: number): Promise<Place> {
    return this.get(PLACE + number) as Promise<Place>;
  }

  numberOf(id: string): Promise<number | undefined> {
    return this.get(NUMBER + id) as Promise<number | undefined>;
  }

  /** In the order in which their keys were added. */
  async under(prefix: string): Promise<unknown[]> {
    const found: Section = new Map();
    for (const name of this.index?.names.filter((each) => each.startsWith(familyOf(prefix))) ?? [])
      for (const [key, entry] of await this.#section(name)) if (key.startsWith(prefix)) found.set(key, entry);
    for (const [key, change] of this.#changes) if (key.startsWith(prefix)) applyTo(found, key, change);
    return [...found.values()].sort((a, b) => a[1] - b[1]).map(([, , value]) => value);
  }

  /** The contents of a new index, as they are now. Entries that are applied while it is written do not get into it. */
  snapshot(mark: Mark): [IndexState, AsyncIterable<[string, IndexEntry[]]>] {
    const changed = new Map<string, [string, Change][]>(this.index?.names.map((name) => [name, []]));
    for (const change of this.#changes) {
      const name = sectionOf(change[0]);
      if (changed.get(name)?.push(change) === undefined) changed.set(name, [change]);
    }
    return [{ mark, records: this.records, nextOrder: this.#nextOrder }, this.#merged(changed)];
  }

  async *#merged(changed: Map<string, [string, Change][]>): AsyncGenerator<[string, IndexEntry[]]> {
    for (const [name, changes] of changed) {
      const section = asSection((await this.index?.section(name)) ?? []);
      for (const [key, change] of changes) applyTo(section, key, change);
      if (section.size > 0) yield [name, [...section.values()]];
    }
  }

  #set(key: string, value: unknown): void {
    const before = this.#changes.get(key);
    const order = before && before.value !== null ? before.order : this.#nextOrder++;
    if (value === null && !this.index) this.#changes.delete(key);
    else this.#changes.set(key, { value, order, wasRemoved: value === null || (before?.wasRemoved ?? false) });
  }

  #section(name: string): Promise<Section> {
    const loading = this.#loaded.get(name) ?? Promise.resolve(this.index?.section(name) ?? []).then(asSection);
    this.#loaded.set(name, loading);
    loading.catch(() => this.#loaded.delete(name));
    return loading;
  }
}
