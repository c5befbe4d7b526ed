import type { AttemptRecord } from "../records/record.ts";

/** What the ledger sees of its store during one transaction. */
export interface View {
  get(key: string): Promise<unknown>;
  record(id: string): Promise<AttemptRecord | undefined>;
}

/** What one transaction writes, all or nothing. A null value removes its key. */
export interface Changes {
  values: [key: string, value: unknown][];
  record?: AttemptRecord;
}

/** Where a ledger on one machine keeps its data. */
export interface Store {
  /** Runs as if alone, across processes or tabs. The work may be run again, and must wait for nothing but the view. */
  transact<Result>(work: (view: View) => Promise<[Result, Changes]>): Promise<Result>;
  list(prefix: string): Promise<unknown[]>;
  /** Up to `count` records whose numbers are below `before`, newest first. */
  records(before: number, count: number): Promise<[number, AttemptRecord][]>;
  /** A file that is there already stays as it is. */
  addFile(name: string, bytes: Uint8Array): Promise<void>;
  file(name: string): Promise<Uint8Array | undefined>;
  /** The names of the files in a folder, without the folder. */
  files(folder: string): Promise<string[]>;
  close(): Promise<void>;
}

/** A view that collects writes, and reads them back. */
export class Draft {
  readonly view: View;
  record: AttemptRecord | undefined;
  readonly #values = new Map<string, unknown>();

  constructor(view: View) {
    this.view = view;
  }

  get changes(): Changes {
    return { values: [...this.#values], record: this.record };
  }

  async get<Value>(key: string): Promise<Value | undefined> {
    return ((this.#values.has(key) ? this.#values.get(key) : await this.view.get(key)) ?? undefined) as
      | Value
      | undefined;
  }

  set(key: string, value: unknown): void {
    this.#values.set(key, value);
  }
}

export function isEmpty({ values, record }: Changes): boolean {
  return values.length === 0 && !record;
}

/** One transaction, which stores what the work has written to its draft. */
export function change<Result>(store: Store, work: (draft: Draft) => Promise<Result>): Promise<Result> {
  return store.transact(async (view) => {
    const draft = new Draft(view);
    return [await work(draft), draft.changes];
  });
}
