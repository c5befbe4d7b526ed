import { serialKey } from "../roster/roster.ts";
import type { Claim, ClaimRequest, LedgerRow, Refusal, Settlement } from "./ledger.ts";
import type { Draft } from "./store.ts";

export const CLAIMS = "claim/";
/** The serials that a person has released. They lie behind the rosters' cursors, and so are looked at first. */
const RELEASED = "released";

export interface IndexedRoster {
  rows: readonly LedgerRow[];
  bySerial: Map<string, LedgerRow>;
  byMac: Map<string | null, LedgerRow>;
}

export function indexRoster(rows: readonly LedgerRow[]): IndexedRoster {
  const bySerial = new Map(rows.map((row) => [serialKey(row.serial), row]));
  return { rows, bySerial, byMac: new Map(rows.map((row) => [row.mac, row])) };
}

function storedClaim(draft: Draft, serial: string | undefined): Promise<Claim | undefined> | undefined {
  return serial === undefined ? undefined : draft.get<Claim>(CLAIMS + serialKey(serial));
}

async function claimOn(draft: Draft, serial: string | undefined): Promise<Claim | undefined> {
  const claim = await storedClaim(draft, serial);
  return claim?.state === "released" ? undefined : claim;
}

// An index entry is never removed, so the claim that it leads to has the last word.
async function claimWithTag(draft: Draft, tag: string | null): Promise<Claim | undefined> {
  const claim = tag === null ? undefined : await claimOn(draft, await draft.get(`tag/${tag}`));
  return claim?.tag === tag ? claim : undefined;
}

async function claimWithMac(draft: Draft, mac: string | null): Promise<Claim | undefined> {
  const claim = mac === null ? undefined : await claimOn(draft, await draft.get(`mac/${mac}`));
  return claim && hasMac(claim, mac) ? claim : undefined;
}

function hasMac({ ownMac, givenMac }: Claim, mac: string | null): boolean {
  return mac === ownMac || mac === givenMac;
}

function update(draft: Draft, claim: Claim): void {
  draft.set(CLAIMS + serialKey(claim.serial), claim);
}

function store(draft: Draft, claim: Claim): Claim {
  update(draft, claim);
  draft.set(`tag/${claim.tag}`, claim.serial);
  for (const mac of [claim.ownMac, claim.givenMac]) if (mac) draft.set(`mac/${mac}`, claim.serial);
  return claim;
}

async function again(
  draft: Draft,
  roster: IndexedRoster,
  request: ClaimRequest,
  claim: Claim,
  hasTag: boolean,
): Promise<Claim | Refusal> {
  const { serial } = claim;
  const row = roster.bySerial.get(serialKey(serial));
  if (claim.state === "scrapped") return { refused: "scrapped", serial };
  // It has the MAC, but not the tag, of a unit that carries the row. It may as well be a twin as that unit wiped.
  if (!hasTag && claim.state !== "claimed") return { refused: "look-alike", serial };
  if (!row || serialKey(request.serial ?? serial) !== serialKey(serial)) return { refused: "other-row", serial };
  const givenMac = request.givesMac ? row.mac : claim.givenMac;
  if (givenMac !== claim.givenMac) {
    const holder = await claimWithMac(draft, givenMac);
    if (claim.givenMac || (holder && holder.serial !== serial)) return { refused: "mac-conflict", serial };
  }
  if (hasTag && !request.lostTag) return givenMac === claim.givenMac ? claim : store(draft, { ...claim, givenMac });
  // Another unit may hold the old tag. With a new one, only this unit can confirm the row.
  return store(draft, { ...claim, givenMac, tag: request.freshTag, state: "claimed" });
}

async function isFree(draft: Draft, row: LedgerRow): Promise<boolean> {
  return !(await claimOn(draft, row.serial)) && !(await claimWithMac(draft, row.mac));
}

async function nextFree(draft: Draft, roster: IndexedRoster, id: string): Promise<LedgerRow | undefined> {
  for (const serial of (await draft.get<string[]>(RELEASED)) ?? []) {
    const row = roster.bySerial.get(serial);
    if (row && (await isFree(draft, row))) return row;
  }
  const start = (await draft.get<number>(`cursor/${id}`)) ?? 0;
  let cursor = start;
  while (cursor < roster.rows.length && !(await isFree(draft, roster.rows[cursor] as LedgerRow))) cursor++;
  const row = roster.rows[cursor];
  if (row || cursor > start) draft.set(`cursor/${id}`, row ? cursor + 1 : cursor);
  return row;
}

async function chooseRow(draft: Draft, roster: IndexedRoster, request: ClaimRequest): Promise<LedgerRow | Refusal> {
  // A row that lists the unit's MAC is the only one that it can have: any other would leave that MAC to a second unit.
  const listed = request.mac === null ? undefined : roster.byMac.get(request.mac);
  const row = request.serial === undefined ? listed : roster.bySerial.get(serialKey(request.serial));
  if (!row && request.serial !== undefined) return { refused: "not-in-roster", serial: request.serial };
  if (!row) return (await nextFree(draft, roster, request.roster)) ?? { refused: "exhausted" };
  if (listed && listed !== row) return { refused: "other-row", serial: listed.serial };
  if (await claimOn(draft, row.serial)) return { refused: "taken", serial: row.serial };
  return (await isFree(draft, row)) ? row : { refused: "mac-conflict", serial: row.serial };
}

export async function claimRow(draft: Draft, roster: IndexedRoster, request: ClaimRequest): Promise<Claim | Refusal> {
  const { freshTag, mac, tag, station, at } = request;
  const repeated = await draft.get<string>(`tag/${freshTag}`);
  if (repeated !== undefined) return (await claimWithTag(draft, freshTag)) ?? { refused: "stale", serial: repeated };

  // A tag beside a stranger's MAC was copied there, as with restored settings, and proves nothing.
  const tagged = await claimWithTag(draft, tag);
  if (tagged && (mac === null || hasMac(tagged, mac))) return again(draft, roster, request, tagged, true);
  const known = await claimWithMac(draft, mac);
  if (known) return again(draft, roster, request, known, false);

  const row = await chooseRow(draft, roster, request);
  if ("refused" in row) return row;
  const released = (await draft.get<string[]>(RELEASED)) ?? [];
  const key = serialKey(row.serial);
  if (released.includes(key))
    draft.set(
      RELEASED,
      released.filter((serial) => serial !== key),
    );
  const givenMac = request.givesMac ? row.mac : null;
  return store(draft, {
    serial: row.serial,
    tag: freshTag,
    ownMac: mac,
    givenMac,
    state: "claimed",
    everPassed: false,
    station,
    at,
  });
}

export async function confirmRow(draft: Draft, serial: string, tag: string): Promise<boolean> {
  const claim = await claimOn(draft, serial);
  if (claim?.tag !== tag || claim.state === "scrapped") return false;
  if (claim.state !== "written") update(draft, { ...claim, state: "written" });
  return true;
}

export async function passRow(draft: Draft, serial: string | null, tag: string | null): Promise<boolean> {
  const claim = await claimOn(draft, serial ?? undefined);
  if (claim?.tag !== tag || claim.state !== "written") return false;
  update(draft, { ...claim, state: "passed", everPassed: true });
  return true;
}

export async function settleRow(draft: Draft, { serial, tag, verdict, by, at }: Settlement): Promise<boolean> {
  const claim = await storedClaim(draft, serial);
  if (claim?.tag !== tag) return false;
  if (claim.settled?.verdict === verdict && claim.settled.at === at) return true;
  if (claim.state === "released" || (verdict === "release" && claim.everPassed)) return false;
  const state = ({ release: "released", scrap: "scrapped", "same-unit": "claimed" } as const)[verdict];
  update(draft, { ...claim, state, settled: { verdict, by, at } });
  if (verdict === "release") draft.set(RELEASED, [...((await draft.get<string[]>(RELEASED)) ?? []), serialKey(serial)]);
  return true;
}
