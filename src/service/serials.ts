import { type ClaimBook, macsOf } from "../provisioning/ledger/claim-rules.ts";
import type { Claim } from "../provisioning/ledger/ledger.ts";
import { serialKey } from "../provisioning/roster/roster.ts";
import { one, type Sql } from "./database.ts";

/** What the ledger has of a serial. It is reserved if it has a holder. */
export interface Place {
  claim: Claim | null;
  confirmed: boolean;
  holder: string | null;
  reservedFor: string | null;
}

/**
 * The claims, as one transaction sees them. A serial that it has read is its own until it ends. One that is not there
 * yet is inserted, as are tags and MACs, so that of two transactions that race for any of them the second breaks a
 * unique constraint, and starts over.
 */
export class Serials implements ClaimBook {
  readonly #sql: Sql;
  readonly #places = new Map<string, Place | undefined>();
  readonly #tags = new Map<string, string | undefined>();
  readonly #macs = new Map<string, string | undefined>();

  constructor(sql: Sql) {
    this.#sql = sql;
  }

  async place(serial: string): Promise<Place | undefined> {
    const key = serialKey(serial);
    const select = `select claim, confirmed, holder, reserved_for as "reservedFor" from wgm.serials where key = $1 for update`;
    if (!this.#places.has(key)) this.#places.set(key, await one(this.#sql, select, [key]));
    return this.#places.get(key);
  }

  async claim(serial: string): Promise<Claim | undefined> {
    return (await this.place(serial))?.claim ?? undefined;
  }

  serialWithTag(tag: string): Promise<string | undefined> {
    return this.#lookUp(this.#tags, "select key from wgm.tags where tag = $1", tag);
  }

  /** Of a reserved row too. */
  serialWithMac(mac: string): Promise<string | undefined> {
    return this.#lookUp(this.#macs, "select key from wgm.macs where mac = $1", mac);
  }

  /** Ends the serial's reservation. The claim is entered under all its MACs, unless told which. */
  async save(claim: Claim, macs: readonly string[] = macsOf(claim)): Promise<void> {
    const key = serialKey(claim.serial);
    const before = await this.place(key);
    const wasHeld = Boolean(before?.claim) && before?.claim?.state !== "released";
    const confirmed = (wasHeld && Boolean(before?.confirmed)) || claim.state !== "claimed";
    await this.#sql.rows(
      before
        ? `update wgm.serials set claim = $2::text::json, state = $3, confirmed = $4,
           holder = null, reserved_for = null, changed = default where key = $1`
        : "insert into wgm.serials (key, claim, state, confirmed) values ($1, $2::text::json, $3, $4)",
      [key, JSON.stringify(claim), claim.state, confirmed],
    );
    this.#places.set(key, { claim, confirmed, holder: null, reservedFor: null });
    if (before?.claim?.tag !== claim.tag) await this.addTag(claim.tag, key);
    const held = claim.state === "released" ? [] : macs;
    if (wasHeld && String(macsOf(before?.claim as Claim)) === String(held)) return;
    if (before) await this.#dropMacs(key);
    if (held.length > 0) await this.#sql.rows("insert into wgm.macs select unnest($2::text[]), $1", [key, held]);
    for (const mac of held) this.#macs.set(mac, key);
  }

  async addTag(tag: string, serial: string): Promise<void> {
    const [key, known] = [serialKey(serial), await this.serialWithTag(tag)];
    const write = known ? "update wgm.tags set key = $2 where tag = $1" : "insert into wgm.tags values ($1, $2)";
    if (known !== key) await this.#sql.rows(write, [tag, key]);
    this.#tags.set(tag, key);
  }

  async #dropMacs(key: string): Promise<void> {
    const dropped = await this.#sql.rows<{ mac: string }>("delete from wgm.macs where key = $1 returning mac", [key]);
    for (const { mac } of dropped) this.#macs.set(mac, undefined);
  }

  async #lookUp(seen: Map<string, string | undefined>, select: string, value: string): Promise<string | undefined> {
    if (!seen.has(value)) seen.set(value, (await one<{ key: string }>(this.#sql, select, [value]))?.key);
    return seen.get(value);
  }
}
