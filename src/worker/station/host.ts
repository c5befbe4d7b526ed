import { toProblem } from "../../protocol/failure.ts";
import type { ContactStatus } from "../../provisioning/shared/contact.ts";
import type { Settled } from "../api.ts";
import type { RunView } from "./api.ts";
import type { Books } from "./books.ts";
import { Desk } from "./desk.ts";
import { Floor } from "./floor.ts";
import { Membership } from "./membership.ts";
import { Office } from "./office.ts";
import { Setup } from "./setup.ts";

/** All that the Station page can ask of its worker. */
export interface Parts {
  desk: Desk;
  books: Books;
  office: Office;
}

export class StationHost {
  readonly #parts: Parts;

  /** `url` is the page's own folder, where a shared ledger may answer. */
  constructor(url: string, changed: (view: RunView) => void, heard: (status: ContactStatus | undefined) => void) {
    const [setup, membership] = [new Setup(), new Membership(url, heard)];
    const desk = new Desk(setup, new Floor(changed), membership);
    this.#parts = { desk, books: desk.books, office: new Office(membership, setup) };
  }

  async call(part: keyof Parts, name: string, args: unknown[]): Promise<Settled<unknown>> {
    try {
      const target = this.#parts[part];
      return { value: await Reflect.apply(Reflect.get(target, name), target, args) };
    } catch (error) {
      return { problem: toProblem(error) };
    }
  }
}
