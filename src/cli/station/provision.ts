import { hostname } from "node:os";
import type { Device } from "../../device/device.ts";
import { writePcapng } from "../../diagnostics/captures/pcapng-writer.ts";
import { redact } from "../../diagnostics/redact.ts";
import { Failure } from "../../protocol/failure.ts";
import type { Ledger } from "../../provisioning/ledger/ledger.ts";
import { memoryStore } from "../../provisioning/ledger/memory-store.ts";
import { storedLedger } from "../../provisioning/ledger/stored-ledger.ts";
import type { Plan } from "../../provisioning/profile/plan.ts";
import { closeDeadAttempts, openBatch } from "../../provisioning/run/batch.ts";
import { dryRun } from "../../provisioning/run/dry-run.ts";
import { confirm } from "../ask.ts";
import type { RangeOptions } from "../commands/roster.ts";
import { EXIT, interruption } from "../exit.ts";
import { print, say, table } from "../output.ts";
import { listFindings } from "./findings.ts";
import { holdsLedger } from "./folder-store.ts";
import { loadPlan } from "./load-plan.ts";
import { isRunning, openLedger, operatorName, SESSION, using } from "./open-ledger.ts";
import { type PortsOptions, portsOf, withDevices } from "./ports.ts";
import { type RunOptions, runStation } from "./run-station.ts";

interface ProvisionOptions extends PortsOptions, RangeOptions, RunOptions {
  roster?: string;
  ledger?: string;
  operator?: string;
  station?: string;
  check?: boolean;
  dryRun?: boolean;
  yes?: boolean;
}

async function showChanges(
  plan: Plan,
  ledger: Ledger,
  devices: ReadonlyMap<string, Device>,
  options: RunOptions,
): Promise<void> {
  const previews = await dryRun(plan, ledger, devices, interruption());
  for (const preview of previews) {
    const { port, serial, changes, tests, problem } = preview;
    const rows = changes.map(({ what, before, after }) => [what, before ?? "none", "->", after]);
    const lines = [
      `${port} would become ${serial}`,
      ...table(rows, "  "),
      ...(tests.length > 0 ? [`  Tests: ${tests.join(", ")}`] : []),
    ];
    print(options, preview, problem ? `${port}: ${problem.message} ${problem.advice ?? ""}` : lines);
  }
  say("This was a dry run. Nothing was changed.");
  const problem = previews.find((preview) => preview.problem)?.problem;
  if (problem) process.exitCode = problem.kind === "port" || problem.kind === "silent" ? EXIT.noModule : EXIT.failed;
}

async function run(file: string, options: ProvisionOptions): Promise<void> {
  const plan = await loadPlan(file, options);
  const { name } = plan.profile;
  const rows = plan.roster.rows.length;
  if (options.check)
    return print(
      options,
      { name, hash: plan.hash, rows, warnings: plan.warnings },
      `${name} is sound for ${rows} units. Its hash is ${plan.hash}.`,
    );

  const ports = portsOf(options);
  const simulated = ports[0] === "sim";
  const { ledger: folder } = options;
  const isNew = !folder || !holdsLedger(folder);
  if (!folder && !simulated && !options.dryRun)
    throw new Failure(
      "input",
      "No ledger is given.",
      "Add --ledger FOLDER, and use the same folder for every run of this product.",
    );

  await withDevices(ports, options, async (devices) => {
    if (options.dryRun) {
      return using(isNew ? storedLedger(memoryStore()) : openLedger(folder, "read"), (ledger) =>
        showChanges(plan, ledger, devices, options),
      );
    }
    const operator = operatorName(options);
    const fresh = folder && isNew ? ` It starts a new ledger in ${folder}, in which every row is free.` : "";
    await confirm(`This writes "${name}" to each unit on ${[...devices.keys()].join(", ")}.${fresh}`, options);
    if (isNew)
      say(
        folder
          ? `Starting a new ledger in ${folder}.`
          : "There is no --ledger, so these simulated units' records are not kept.",
      );
    await using(folder ? openLedger(folder, "create") : storedLedger(memoryStore()), async (ledger) => {
      const dead = await closeDeadAttempts(ledger, isRunning);
      if (dead > 0) say(`Attempts that were cut short last time, and are now recorded as aborted: ${dead}.`);
      const batch = await openBatch({
        plan,
        ledger,
        station: options.station?.trim() || hostname(),
        operator,
        session: SESSION,
        simulated,
        capture: (traffic) => writePcapng(redact(traffic, { payloads: false })),
      });
      await runStation(batch, devices, options);
    });
  });
}

export function provision(file: string, options: ProvisionOptions): Promise<void> {
  return run(file, options).catch(listFindings);
}
