import type { Basis } from "../provisioning/ledger/ledger.ts";
import type { AttemptRecord } from "../provisioning/records/record.ts";
import { serialKey } from "../provisioning/roster/roster.ts";
import { basisOf, whyNotApproved } from "../provisioning/shared/catalogue.ts";
import { newestProducts } from "./catalogue.ts";
import { one, type Sql } from "./database.ts";

interface Listing {
  id: string;
  name: string;
  product: string | null;
  isRetired: boolean;
  hasSerial: boolean;
}

/** A station of release 0.1.0 does not say which roster it has, so any that is in use and has this row will do. */
async function isInUse(sql: Sql, key: string, mac: string | null): Promise<boolean> {
  const select = `select from wgm.rosters o where retired_by is null and imported_at is not null
    and (select coalesce(mac = $2, true) from wgm.roster_rows where roster = o.number and key = $1) limit 1`;
  return (await one(sql, select, [key, mac])) !== undefined;
}

/** A product owns its serials, so another roster that lists one of them is no way around its profile. */
export async function whyNotApprovedFor(
  sql: Sql,
  basis: Basis,
  serial: string,
  givenMac: string | null = null,
): Promise<string | undefined> {
  const key = serialKey(serial);
  const listings = await sql.rows<Listing>(
    `select id, name, product, retired_by is not null as "isRetired",
       coalesce((select true from wgm.roster_rows where roster = o.number and key = $1), false) as "hasSerial"
     from wgm.rosters o where product is not null or retired_by is not null`,
    [key],
  );
  const isTheStations = ({ id, hasSerial }: Listing): boolean =>
    basis.roster === undefined ? hasSerial : id === basis.roster;
  let retired = listings.find((each) => each.isRetired && isTheStations(each))?.name;
  if (retired !== undefined && basis.roster === undefined && (await isInUse(sql, key, givenMac))) retired = undefined;
  const owner = listings.find(({ product, isRetired, hasSerial }) => product !== null && !isRetired && hasSerial);
  const [product] = owner?.product ? await newestProducts(sql, owner.product) : [];
  return whyNotApproved(basis, { retired, product, isFromOtherRoster: owner && !isTheStations(owner) });
}

export async function whyRecordNotApproved(sql: Sql, record: AttemptRecord): Promise<string | undefined> {
  const { unit } = record;
  if (unit.serial === null) return undefined;
  const givenMac = unit.mac === unit.foundMac ? null : unit.mac;
  return whyNotApprovedFor(sql, basisOf(record), unit.serial, givenMac);
}
