import { toCsv } from "../../diagnostics/csv.ts";
import { Failure } from "../../protocol/failure.ts";
import { dateAndTime } from "../../protocol/time-of-day.ts";
import type { Verdict } from "../../provisioning/ledger/facts.ts";
import type { Ledger } from "../../provisioning/ledger/ledger.ts";
import { consequenceOf, describeClaim, whyNotSettled } from "../../provisioning/ledger/wording.ts";
import { isLedgerUrl } from "../../provisioning/ledger-client/client.ts";
import { remoteLedger } from "../../provisioning/ledger-client/remote-ledger.ts";
import { formatFigure } from "../../provisioning/records/format-figure.ts";
import { describeLimits, type Outcome } from "../../provisioning/records/record.ts";
import { allRecords, type JudgedRecord, judgedRecords } from "../../provisioning/records/search.ts";
import { summarize } from "../../provisioning/records/summary.ts";
import { tableOf } from "../../provisioning/records/table.ts";
import { formatYield } from "../../provisioning/run/tile.ts";
import { confirm } from "../ask.ts";
import { print, printAll, say, table } from "../output.ts";
import { type WriteOptions, writeOutput } from "../output-file.ts";
import { type AccessOptions, clientFrom } from "./ledger-access.ts";
import { type Access, openLedger, operatorName, using } from "./open-ledger.ts";

/** A table for people stops here. JSON and CSV have all. */
const TABLE_LIMIT = 200;

interface RecordOptions extends AccessOptions {
  search?: string;
  outcome?: Outcome;
  limit?: number;
  csv?: boolean;
  failures?: boolean;
}

export async function openNamedLedger(options: AccessOptions, access: Access): Promise<Ledger> {
  return isLedgerUrl(options.ledger) ? remoteLedger(await clientFrom(options)) : openLedger(options.ledger, access);
}

async function* first<Item>(count: number, items: AsyncIterable<Item>): AsyncGenerator<Item> {
  let given = 0;
  for await (const item of items) {
    yield item;
    if (++given >= count) return;
  }
}

export function printRecords(options: RecordOptions): Promise<void> {
  return using(openNamedLedger(options, "read"), async (ledger) => {
    const isTable = !(options.json || options.csv || options.failures);
    const limit = options.limit ?? (isTable ? TABLE_LIMIT : Number.POSITIVE_INFINITY);
    const records = first(limit, judgedRecords(ledger, { text: options.search, outcome: options.outcome }));
    const unfinished = (await ledger.unfinished()).length;
    if (unfinished > 0)
      say(`Unfinished attempts: ${unfinished}. If their station has died, its next run records them as aborted.`);
    if (options.csv)
      return void process.stdout.write(toCsv(...(await tableOf(records)), { terminal: process.stdout.isTTY }));
    if (options.failures) {
      const { attempts, passes, failures, output } = await summarize(ledger, records);
      say(`${passes} of ${attempts} attempts passed.`);
      say(`First-pass yield: ${formatYield(output.firstPassYield)}. Final yield: ${formatYield(output.finalYield)}.`);
      return printAll(options, failures, ["Count", "Step", "Outcome", "For example"], (each) => [
        each.count,
        each.step,
        each.outcome,
        each.example,
      ]);
    }
    const listed: JudgedRecord[] = [];
    for await (const record of records) {
      if (options.json) print(options, record, []);
      else listed.push(record);
    }
    printAll(options, listed, ["Started", "Outcome", "Serial", "MAC", "Operator", "Id", "Failure"], (record) => {
      const { startedAt, outcome, unit, operator, id, failure, hold } = record;
      return [
        dateAndTime(startedAt),
        hold ? "HOLD" : outcome,
        unit.serial ?? "-",
        unit.mac ?? unit.foundMac ?? "-",
        operator,
        id,
        failure?.message ?? hold ?? "",
      ];
    });
    if (isTable && listed.length === 0) say("No record matches.");
    if (isTable && listed.length === TABLE_LIMIT)
      say(`These are the newest ${TABLE_LIMIT}. --json and --csv print all.`);
  });
}

export function printFigures(options: RecordOptions): Promise<void> {
  return using(openNamedLedger(options, "read"), async (ledger) => {
    const { figuresOf } = await import("../../provisioning/records/figures.ts");
    const all = await figuresOf(allRecords(ledger, { text: options.search }));
    if (all.length === 0) say("These records have no number with limits.");
    for (const figures of all) {
      const rows = [{ ...figures, station: "all", port: "all" }, ...figures.sockets].map(
        ({ station, port, count, mean, deviation, cpk }) => [
          station,
          port,
          count,
          ...[mean, deviation, cpk].map(formatFigure),
        ],
      );
      print(options, figures, [
        `${figures.step}: ${figures.name} must be ${describeLimits(figures.limits)}. Outside the limits: ${figures.outside}.`,
        ...table([["Station", "Socket", "Values", "Mean", "Deviation", "Cpk"], ...rows], "  "),
      ]);
    }
  });
}

export function saveCapture(id: string, file: string, options: AccessOptions & WriteOptions): Promise<void> {
  return using(openNamedLedger(options, "read"), async (ledger) => {
    const capture = await ledger.capture(id);
    if (!capture)
      throw new Failure("input", `There is no capture for ${id}.`, "Only attempts that did not pass have one.");
    await writeOutput(file, capture, options);
  });
}

export function printClaims(options: AccessOptions & { all?: boolean }): Promise<void> {
  return using(openNamedLedger(options, "read"), async (ledger) => {
    const claims = await ledger.claims({ inDoubt: !options.all });
    if (claims.length === 0) say(options.all ? "There are no claims." : "No claim is in doubt.");
    printAll(options, claims, ["Serial", "State", "Came with", "Given", "Station", "Claimed", "Labels"], (claim) => [
      claim.serial,
      describeClaim(claim),
      claim.ownMac ?? "erased",
      claim.givenMac ?? "-",
      claim.station,
      claim.at,
      claim.labels?.length ?? "-",
    ]);
  });
}

export function settle(
  serial: string,
  verdict: Verdict,
  options: AccessOptions & { operator?: string; yes?: boolean },
): Promise<void> {
  return using(openNamedLedger(options, "write"), async (ledger) => {
    const [claim] = await ledger.claims({ serial: serial.trim() });
    if (!claim)
      throw new Failure("input", `There is no claim on ${serial}.`, '"wgm provision claims" lists those in doubt.');
    const why = whyNotSettled(verdict, claim);
    if (why) throw new Failure("refused", why);
    await confirm(consequenceOf(verdict, claim), options);
    const settlement = {
      serial: claim.serial,
      tag: claim.tag,
      verdict,
      by: operatorName(options),
      at: new Date().toISOString(),
    };
    if (!(await ledger.settle(settlement)))
      throw new Failure("refused", `The claim on ${serial} has changed meanwhile.`, "Look at it again.");
    print(options, settlement, `Settled ${claim.serial}: ${verdict}.`);
  });
}
