import { Failure } from "../protocol/failure.ts";
import {
  type ClaimBook,
  claimRow,
  isFree,
  macsOf,
  type RowSource,
  settleRow,
} from "../provisioning/ledger/claim-rules.ts";
import type { Claim, ClaimRequest, LedgerRow, Refusal, Settlement } from "../provisioning/ledger/ledger.ts";
import { serialKey } from "../provisioning/roster/roster.ts";
import type { Member } from "../provisioning/shared/answers.ts";
import type { AnswerOf, InputOf } from "../provisioning/shared/calls.ts";
import { one, RollBack, type Sql } from "./database.ts";
import { heldRows, NOT_CLAIMED, ROW, untouchedRows } from "./free-rows.ts";
import { rosterNumber } from "./rosters.ts";
import { Serials } from "./serials.ts";

const PAGE_SIZE = 10_000;

async function whyNoRow(sql: Sql, roster: number, holder: string | undefined): Promise<Refusal> {
  const keeper = await one<{ station: string }>(
    sql,
    `select s.reserved_for as station from wgm.serials s where ${NOT_CLAIMED} and s.holder <> $2
       and (select true from wgm.roster_rows where roster = $1 and key = s.key) limit 1`,
    [roster, holder ?? ""],
  );
  return keeper ? { refused: "reserved", station: keeper.station } : { refused: "exhausted" };
}

function rowsOf(sql: Sql, serials: Serials, roster: number, holder: string | undefined): RowSource {
  const withValue = (column: "key" | "mac", value: string): Promise<LedgerRow | undefined> =>
    one(sql, `select ${ROW} from wgm.roster_rows r where roster = $1 and ${column} = $2`, [roster, value]);

  async function held(): Promise<LedgerRow | undefined> {
    const [back] = await heldRows(sql, roster, null, 1);
    const [own] = holder === undefined ? [] : await heldRows(sql, roster, holder, 1);
    if (back && own) return back.position < own.position ? back : own;
    return back ?? own;
  }

  // While it waited for the cursor, the last rows may have gone into the holder's reserve.
  const candidate = async (): Promise<LedgerRow | undefined> =>
    (await held()) ?? (await untouchedRows(sql, roster, 1))[0] ?? held();

  return {
    withSerial: (serial) => withValue("key", serialKey(serial)),
    withMac: (mac) => withValue("mac", mac),
    async nextFree() {
      // A claim by its serial or MAC may have taken a row since it was found.
      for (let row = await candidate(); row; row = await candidate()) if (await isFree(serials, row)) return row;
      return whyNoRow(sql, roster, holder);
    },
  };
}

/** A station that is offline counts on its reserved rows, and on the claims that it has begun, staying its own. */
async function whyKept(
  serials: Serials,
  claim: Claim,
  request: ClaimRequest,
  holder: string | undefined,
): Promise<Refusal | undefined> {
  const { serial } = claim;
  const place = await serials.place(serial);
  if (place?.holder && place.holder !== holder)
    return { refused: "reserved", serial, station: place.reservedFor ?? "" };
  for (const mac of macsOf(claim)) {
    const key = (await serials.serialWithMac(mac)) ?? serialKey(serial);
    const station = key === serialKey(serial) ? undefined : (await serials.place(key))?.reservedFor;
    if (station) return { refused: "reserved", serial: key, station };
  }
  const begun = place?.claim?.state === "claimed" ? place.claim : undefined;
  const isTakenOver = begun && begun.station !== request.station && begun.tag !== request.tag;
  return isTakenOver && begun.settled?.verdict !== "same-unit"
    ? { refused: "elsewhere", serial, station: begun.station }
    : undefined;
}

async function claimWith(
  sql: Sql,
  serials: Serials,
  request: ClaimRequest,
  holder: string | undefined,
): Promise<Claim | Refusal> {
  let kept: Refusal | undefined;
  const book: ClaimBook = {
    claim: (serial) => serials.claim(serial),
    serialWithTag: (tag) => serials.serialWithTag(tag),
    serialWithMac: (mac) => serials.serialWithMac(mac),
    async save(claim) {
      kept = await whyKept(serials, claim, request, holder);
      if (!kept) await serials.save(claim);
    },
  };
  const answer = await claimRow(book, rowsOf(sql, serials, await rosterNumber(sql, request.roster), holder), request);
  return kept ?? answer;
}

export async function claim(sql: Sql, { request, holder }: InputOf<"claim">, by: Member): Promise<Claim | Refusal> {
  const answer = await claimWith(sql, new Serials(sql), { ...request, station: by.name }, holder);
  // A row that the cursor has passed on the way would be lost.
  if ("refused" in answer && answer.serial) throw new RollBack(answer);
  return answer;
}

export async function preview(sql: Sql, { requests, holder }: InputOf<"preview">, by: Member): Promise<never> {
  const serials = new Serials(sql);
  const answers: (Claim | Refusal)[] = [];
  for (const request of requests) answers.push(await claimWith(sql, serials, { ...request, station: by.name }, holder));
  throw new RollBack(answers);
}

export async function settle(sql: Sql, settlement: Settlement, by: Member): Promise<boolean> {
  const serials = new Serials(sql);
  const found = await serials.claim(settlement.serial);
  if (found && by.role !== "admin" && found.station !== by.name) {
    const advice = `Settle it at ${found.station}, or with an admin's token.`;
    throw new Failure("refused", `The claim on ${found.serial} is another station's.`, advice);
  }
  return settleRow(serials, settlement);
}

export async function listClaims(sql: Sql, filter: InputOf<"claims">): Promise<AnswerOf<"claims">> {
  const { serial, inDoubt = false, after = "" } = filter;
  const rows = await sql.rows<{ key: string; claim: Claim }>(
    `select key, claim from wgm.serials where claim is not null and key > $1
       and ($2::text is null or key = $2) and (not $3 or state in ('claimed', 'written'))
     order by key limit ${PAGE_SIZE}`,
    [after, serial === undefined ? null : serialKey(serial), inDoubt],
  );
  return { claims: rows.map((row) => row.claim), next: rows[PAGE_SIZE - 1]?.key };
}
