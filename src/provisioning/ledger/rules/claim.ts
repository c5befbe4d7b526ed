import { serialKey } from "../../roster/roster.ts";
import { idsOf, ledgerOfTag } from "../identity.ts";
import { addFact } from "../intake.ts";
import { type Claim, type ClaimRequest, isReplaced, type LedgerRow, type Refusal } from "../ledger.ts";
import {
  type ClaimTable,
  claimOfTagged,
  claimOn,
  claimWithMac,
  claimWithTag,
  isSameClaim,
  type RowSource,
} from "./claim-table.ts";
import { whyReplaced } from "./revoke.ts";

async function again(
  table: ClaimTable,
  rows: RowSource,
  request: ClaimRequest,
  claim: Claim,
  hasTag: boolean,
): Promise<Claim | Refusal> {
  const { serial } = claim;
  const { station } = request;
  if (claim.state === "scrapped") return { refused: claim.closedBy ? "revoked" : "scrapped", serial };
  // It has the MAC, but not the tag, of a unit that carries the row. It may as well be a twin as that unit wiped.
  if (!hasTag && claim.state !== "claimed") return { refused: "look-alike", serial };
  const row = await rows.withSerial(serial);
  if (!row || serialKey(request.serial ?? serial) !== serialKey(serial)) return { refused: "other-row", serial };
  const givenMac = request.givesMac ? row.mac : claim.givenMac;
  if (givenMac !== claim.givenMac) {
    const holder = await claimWithMac(table, givenMac);
    if (claim.givenMac || (holder && holder.serial !== serial)) return { refused: "mac-conflict", serial };
  }
  if (hasTag && !request.lostTag) return { ...claim, givenMac, station };
  // Another unit may hold the old tag. With a new one, only this unit can confirm the row.
  const { settled: _aboutTheOldTag, ...kept } = claim;
  return { ...kept, givenMac, station, tag: request.freshTag, state: "claimed" };
}

/** A unit whose tag this ledger has never had carries a serial that this ledger knows nothing of. */
async function whyNotOurs(table: ClaimTable, { tag, checkTag }: ClaimRequest): Promise<Refusal | undefined> {
  if (!checkTag || tag === null || (await table.serialWithTag(tag)) !== undefined) return undefined;
  const ledger = ledgerOfTag(tag);
  if (ledger === undefined) return { refused: "unknown-tag" };
  return { refused: idsOf(await table.identity()).includes(ledger) ? "lost-tag" : "foreign-tag", ledger };
}

async function chooseRow(table: ClaimTable, rows: RowSource, request: ClaimRequest): Promise<LedgerRow | Refusal> {
  // A row that lists the unit's MAC is the only one that it can have: any other would leave that MAC to a second unit.
  const listed = request.mac === null ? undefined : await rows.withMac(request.mac);
  const row = request.serial === undefined ? listed : await rows.withSerial(request.serial);
  if (!row && request.serial !== undefined) return { refused: "not-in-roster", serial: request.serial };
  if (!row) return rows.nextFree();
  if (listed && listed.serial !== row.serial) return { refused: "other-row", serial: listed.serial };
  const before = await claimOn(table, row.serial);
  if (before && !(isReplaced(before) && request.serial !== undefined)) return { refused: "taken", serial: row.serial };
  const holder = await claimWithMac(table, row.mac);
  return holder && holder.serial !== before?.serial ? { refused: "mac-conflict", serial: row.serial } : row;
}

/** The claim that a unit is to have. It is not saved yet. */
export async function decideClaim(table: ClaimTable, rows: RowSource, request: ClaimRequest): Promise<Claim | Refusal> {
  const { freshTag, mac, station, at } = request;
  const repeated = await table.serialWithTag(freshTag);
  if (repeated !== undefined) return (await claimWithTag(table, freshTag)) ?? { refused: "stale", serial: repeated };

  const replaced = await whyReplaced(table, request);
  if (replaced) return replaced;
  const tagged = await claimOfTagged(table, request);
  if (tagged) return again(table, rows, request, tagged, true);
  const known = await claimWithMac(table, mac);
  if (known) return again(table, rows, request, known, false);
  const stranger = await whyNotOurs(table, request);
  if (stranger) return stranger;

  const row = await chooseRow(table, rows, request);
  if ("refused" in row) return row;
  const givenMac = request.givesMac ? row.mac : null;
  const { serial, values } = row;
  return { serial, tag: freshTag, ownMac: mac, givenMac, state: "claimed", everPassed: false, station, at, values };
}

/** Adds the fact that makes a decided claim so, if it is not so yet. Gives the claim as it then stands. */
export async function saveClaim(table: ClaimTable, decided: Claim, at: string, offline?: true): Promise<Claim> {
  const { serial, tag, ownMac, givenMac, values = {}, station } = decided;
  const stored = await claimOn(table, serial);
  if (isSameClaim(stored, decided)) return decided;
  // A new board takes over nothing from the one that it replaces.
  const before = stored && isReplaced(stored) ? undefined : stored;
  const body = {
    kind: "claim",
    ownMac,
    givenMac,
    ...(!before && Object.keys(values).length > 0 && { values }),
    ...(before && before.tag !== tag && { formerTag: before.tag }),
    ...(offline && { offline }),
  } as const;
  await addFact(table, decided, body, { by: station, at });
  return (await table.claim(serial)) as Claim;
}

/** A claim that no shared ledger decides. */
export async function claimRow(table: ClaimTable, rows: RowSource, request: ClaimRequest): Promise<Claim | Refusal> {
  const decided = await decideClaim(table, rows, request);
  return "refused" in decided ? decided : saveClaim(table, decided, request.at, true);
}
