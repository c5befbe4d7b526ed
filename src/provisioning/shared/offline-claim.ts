import { claimOfTagged, claimRow, claimWithMac } from "../ledger/claim-rules.ts";
import { type Claim, type ClaimRequest, isInDoubt, type Refusal } from "../ledger/ledger.ts";
import { firstFree, type IndexedRoster, rowsIn } from "../ledger/stored-claims.ts";
import { serialKey } from "../roster/roster.ts";
import type { Copy } from "./station-copy.ts";

/** Why the station cannot answer by itself: another station, or a person, may know more of the unit or the row. */
async function doubtAbout(
  copy: Copy,
  roster: IndexedRoster,
  request: ClaimRequest,
  heardMacs: ReadonlyMap<string, string>,
): Promise<Refusal | undefined> {
  const { claims } = copy;
  const { tag, mac, serial, freshTag } = request;
  if ((await claims.serialWithTag(freshTag)) !== undefined) return undefined;
  if (tag !== null) {
    const own = await claimOfTagged(claims, request);
    const isOurs = own && isInDoubt(own) && own.station === copy.standing.station;
    return isOurs ? undefined : { refused: "needs-ledger", serial: own?.serial };
  }
  const known = (await claimWithMac(claims, mac))?.serial ?? heardMacs.get(mac ?? "");
  if (known !== undefined) return { refused: "needs-ledger", serial: known };
  const row = serial === undefined ? roster.byMac.get(mac ?? "") : roster.bySerial.get(serialKey(serial));
  if (row && !(await copy.reserved()).includes(serialKey(row.serial)))
    return { refused: "needs-ledger", serial: row.serial };
  return undefined;
}

/**
 * A claim without the ledger. A new unit gets a reserved row, which no other station can have, and a unit that this
 * station has begun goes on with its own. `heardMacs` leads from the MACs of the whole line to their serials.
 */
export async function claimOffline(
  copy: Copy,
  roster: IndexedRoster,
  request: ClaimRequest,
  heardMacs: ReadonlyMap<string, string>,
): Promise<Claim | Refusal> {
  const doubt = await doubtAbout(copy, roster, request, heardMacs);
  if (doubt) return doubt;
  const reserved = await copy.reserved();
  const nextFree = async (): ReturnType<typeof rows.nextFree> =>
    (await firstFree(copy.claims, roster, reserved)) ?? { refused: "reserve-spent" };
  const rows = rowsIn(copy.draft, roster);
  return claimRow(copy.queuedClaims, { ...rows, nextFree }, { ...request, station: copy.standing.station });
}
