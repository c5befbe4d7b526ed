import { hostname } from "node:os";
import { createInterface } from "node:readline";
import { Failure } from "../../protocol/failure.ts";
import { type PrintedLabel, reprintLabel, scanBack } from "../../provisioning/label/print.ts";
import { checkLedgerNamed } from "../../provisioning/ledger/identity.ts";
import type { Ledger } from "../../provisioning/ledger/ledger.ts";
import { isLedgerUrl } from "../../provisioning/ledger-client/client.ts";
import type { ReadProfile } from "../../provisioning/profile/read-profile.ts";
import { print, say } from "../output.ts";
import { listFindings } from "./findings.ts";
import { zplPrinter } from "./label-printer.ts";
import { checkProfileOrProduct, loadProfile } from "./load-plan.ts";
import { openLedger, operatorName, using } from "./open-ledger.ts";
import { joinLedger, type QueueOptions } from "./queue.ts";

interface ReprintOptions extends QueueOptions {
  product?: string;
  encoding?: string;
  labels: string;
  reason: string;
  operator?: string;
}

async function takeScan(printed: PrintedLabel): Promise<void> {
  say("Scan the new label.");
  for await (const line of createInterface({ input: process.stdin })) {
    if (!line.trim()) continue;
    process.stdin.destroy();
    return scanBack(printed, line);
  }
  throw new Failure("failed", "The label was printed, and was not scanned back.");
}

export function reprint(serial: string, file: string | undefined, options: ReprintOptions): Promise<void> {
  checkProfileOrProduct(file, options);
  const { ledger: named, product } = options;
  async function printWith(ledger: Ledger, { read: { profile } }: { read: ReadProfile }): Promise<void> {
    checkLedgerNamed(profile.ledger, await ledger.identity());
    const station = ledger.line.nameOf(hostname());
    const job = { profile, ledger, station, operator: operatorName(options), printer: zplPrinter(options.labels) };
    const printed = await reprintLabel(job, serial, options.reason);
    if (profile.label?.scanBack) await takeScan(printed);
    print(options, { serial, ...printed.print }, `Sent the label of ${serial} to ${options.labels}.`);
  }
  if (product !== undefined)
    return using(joinLedger(options), async (ledger) =>
      printWith(ledger, await ledger.products.take({ name: product })),
    );
  return using<Ledger>(isLedgerUrl(named) ? joinLedger(options) : openLedger(named, "write"), async (ledger) =>
    printWith(ledger, await loadProfile(file as string, options).catch(listFindings)),
  );
}
