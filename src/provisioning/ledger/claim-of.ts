import type { LabelPrint } from "./facts.ts";
import { isPass, ofKind } from "./facts.ts";
import type { Account } from "./holds.ts";
import type { Claim, ClaimState } from "./ledger.ts";
import { isRevocation } from "./revocations.ts";
import { type Standing, whyNotShip } from "./standing.ts";
import { certificatesOn, failureOf, macsOn, passOf, replacedAmong, scrapsIn, type Unit } from "./units.ts";

function stateOf({ history, unit }: Account): ClaimState {
  if (scrapsIn(history).length > 0 || unit.revocation) return "scrapped";
  if (unit.hasEnded) return "released";
  if (passOf(unit)) return "passed";
  const settled = ofKind(unit.latest, "verdict");
  if (settled.length > 0 && settled.length === unit.latest.length) return "claimed";
  // The station that a unit comes from may have written it while offline. From then on no twin may take the row.
  const hasMoved = ofKind(unit.facts, "claim").some(({ tag, by }) => tag === unit.tag && by !== unit.claim.by);
  return unit.isWritten || hasMoved ? "written" : "claimed";
}

function labelsOn({ facts }: Unit): LabelPrint[] {
  const labels = new Map<string, LabelPrint>();
  for (const { print } of ofKind(facts, "label")) labels.set(print.id, { ...labels.get(print.id), ...print });
  return [...labels.values()];
}

/** What a serial's facts add up to, for giving out rows and for people to read. A field that would be empty is left out. */
export function claimOf(account: Account, standing: Standing): Claim {
  const { serial, history, unit } = account;
  const { tag, facts } = unit;
  const claims = ofKind(facts, "claim");
  const ownVerdicts = ofKind(facts, "verdict").filter((fact) => fact.tag === tag);
  const settled = ofKind(scrapsIn(history), "verdict").at(-1) ?? ownVerdicts.at(-1);
  const values: Record<string, string> = {};
  for (const fact of [...claims, ...facts.filter(isPass)]) Object.assign(values, fact.values);
  const certificates = certificatesOn(unit);
  const failed = failureOf(unit)?.failed;
  const labels = labelsOn(unit);
  const revocations = history.facts
    .filter(isRevocation)
    .map(({ kind, tag, reason, by, at }) => ({ kind, tag, reason, by, at }));
  const replaced = replacedAmong(account.units);
  const replacedBoards = replaced.map((board) => ({ tags: [board.tag, ...board.formerTags], macs: macsOn(board) }));
  const closedBy = standing.state === "scrapped" ? undefined : unit.revocation?.kind;
  return {
    serial,
    tag,
    ownMac: unit.claim.ownMac,
    givenMac: claims.findLast(({ givenMac }) => givenMac)?.givenMac ?? null,
    state: stateOf(account),
    everPassed: [unit, ...replaced].some((board) => board.facts.some(isPass)),
    station: unit.claim.by,
    at: (claims[0] ?? unit.claim).at,
    ...(settled && { settled: { verdict: settled.verdict, by: settled.by, at: settled.at } }),
    ...(Object.keys(values).length > 0 && { values }),
    ...(certificates.length > 0 && { certificates }),
    ...(failed !== undefined && { failed }),
    ...(labels.length > 0 && { labels }),
    ...(standing.state === "held" && { hold: whyNotShip(standing) }),
    ...(closedBy && { closedBy }),
    ...(revocations.length > 0 && { revocations }),
    ...(replacedBoards.length > 0 && { replacedBoards }),
  };
}
