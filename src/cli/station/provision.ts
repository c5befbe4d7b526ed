import { hostname } from "node:os";
import { resolve } from "node:path";
import type { Device } from "../../device/device.ts";
import { Failure } from "../../protocol/failure.ts";
import { checkLedgerNamed } from "../../provisioning/ledger/identity.ts";
import type { Ledger } from "../../provisioning/ledger/ledger.ts";
import { memoryStore } from "../../provisioning/ledger/memory-store.ts";
import { storedLedger } from "../../provisioning/ledger/stored-ledger.ts";
import { isLedgerUrl } from "../../provisioning/ledger-client/client.ts";
import type { StationLedger } from "../../provisioning/ledger-client/station-ledger.ts";
import { describeStock } from "../../provisioning/ledger-client/wording.ts";
import type { Plan } from "../../provisioning/profile/plan.ts";
import { describeBasis } from "../../provisioning/run/changeover.ts";
import { dryRun } from "../../provisioning/run/dry-run.ts";
import { startBatch } from "../../provisioning/run/start-batch.ts";
import { confirm } from "../ask.ts";
import { EXIT, interruption } from "../exit.ts";
import { print, say, table } from "../output.ts";
import { listFindings } from "./findings.ts";
import { holdsLedger } from "./folder-store.ts";
import { checkNoLedgerIsMeant, rememberLedger } from "./known-ledgers.ts";
import { zplPrinter } from "./label-printer.ts";
import { checkProfileOrProduct, loadPlan, type ProductOptions, productPlans } from "./load-plan.ts";
import { isRunning, openLedger, operatorName, SESSION, using } from "./open-ledger.ts";
import type { TokenOptions } from "./options.ts";
import { type PortsOptions, portsOf, warnOfChangingPorts, withDevices } from "./ports.ts";
import { fixturePrograms, ResultProgram } from "./programs.ts";
import { joinLedger } from "./queue.ts";
import { type RunOptions, runStation } from "./run-station.ts";
import { signerPrograms } from "./signers.ts";

interface ProvisionOptions extends PortsOptions, Partial<ProductOptions>, RunOptions, TokenOptions {
  queue?: string;
  reserve?: number;
  ledger?: string;
  newLedger?: boolean;
  operator?: string;
  station?: string;
  program?: string[];
  onResult?: string;
  labels?: string;
  check?: boolean;
  dryRun?: boolean;
  yes?: boolean;
}

async function showChanges(
  plan: Plan,
  ledger: Ledger,
  devices: ReadonlyMap<string, Device>,
  options: ProvisionOptions,
): Promise<void> {
  if (options.ledger) checkLedgerNamed(plan.profile.ledger, await ledger.identity());
  const previews = await dryRun(plan, ledger, devices, interruption());
  for (const preview of previews) {
    const { port, serial, changes, tests, warnings = [], problem } = preview;
    const rows = changes.map(({ what, before, after }) => [what, before ?? "none", "->", after]);
    const lines = [
      `${port} would become ${serial}`,
      ...table(rows, "  "),
      ...(tests.length > 0 ? [`  Tests: ${tests.join(", ")}`] : []),
      ...warnings.map((warning) => `  Warning: ${warning}`),
    ];
    print(options, preview, problem ? `${port}: ${problem.message} ${problem.advice ?? ""}` : lines);
  }
  say("This was a dry run. Nothing was changed.");
  const problem = previews.find((preview) => preview.problem)?.problem;
  if (problem) process.exitCode = problem.kind === "port" || problem.kind === "silent" ? EXIT.noModule : EXIT.failed;
}

async function produce(
  plan: Plan,
  ledger: Ledger,
  devices: ReadonlyMap<string, Device>,
  options: ProvisionOptions,
  approvedPlan?: () => Promise<Plan>,
): Promise<void> {
  const results = options.onResult === undefined ? undefined : new ResultProgram(options.onResult);
  const { batch, notes, changeover } = await startBatch({
    plan,
    approvedPlan,
    ledger,
    station: options.station?.trim() || hostname(),
    operator: operatorName(options),
    session: SESSION,
    isRunning,
    simulated: portsOf(options)[0] === "sim",
    isPractice: !options.ledger,
    byScan: options.scan ?? false,
    reserve: options.reserve,
    programs: fixturePrograms(options.program),
    signers: signerPrograms(options.program),
    printer: options.labels === undefined ? undefined : zplPrinter(options.labels),
  });
  if (options.ledger && batch.identity) say(`The ledger's id is ${batch.identity.id}.`);
  for (const note of notes) say(note);
  warnOfChangingPorts(portsOf(options));
  if (plan.approval) say(`The station runs ${describeBasis(batch.plan)}.`);
  await runStation(batch, devices, options, { results, changeover });
}

function consent(
  plan: Plan,
  devices: ReadonlyMap<string, Device>,
  more: string,
  options: ProvisionOptions,
): Promise<void> {
  operatorName(options);
  return confirm(
    `This writes "${plan.profile.name}" to each unit on ${[...devices.keys()].join(", ")}.${more}`,
    options,
  );
}

function runShared(
  plan: Plan,
  ledger: StationLedger,
  options: ProvisionOptions,
  approvedPlan?: () => Promise<Plan>,
): Promise<void> {
  const ports = portsOf(options);
  const { station } = ledger.contact.status;
  if (options.station !== undefined && options.station.trim() !== station)
    say(`Warning: in a shared ledger, a station has its token's name, which is ${station}.`);
  return withDevices(ports, options, async (devices) => {
    if (options.dryRun) return showChanges(plan, ledger, devices, options);
    await consent(
      plan,
      devices,
      ports[0] === "sim" ? " Simulated units use up the shared ledger's rows." : "",
      options,
    );
    await produce(plan, ledger, devices, options, approvedPlan);
    const status = await ledger.contact.beat();
    say(describeStock(status) + (status.queued > 0 ? ' The next run sends them, as does "wgm provision send".' : ""));
    if (status.conflicts.length > 0) process.exitCode = EXIT.failed;
  });
}

async function runAlone(file: string, plan: Plan, options: ProvisionOptions): Promise<void> {
  const ports = portsOf(options);
  const { ledger: folder } = options;
  const isNew = !folder || !holdsLedger(folder);
  if (!folder && ports[0] !== "sim" && !options.dryRun)
    throw new Failure(
      "input",
      "No ledger is given.",
      "Add --ledger FOLDER, and use the same folder for every run of this product.",
    );
  // Whoever gives these believes that the station shares its rows.
  if ((options.token ?? options.tokenFile ?? options.reserve) !== undefined)
    throw new Failure(
      "input",
      "A token and --reserve are for a shared ledger.",
      "Give --ledger its http(s):// address.",
    );
  if (folder && isNew && plan.profile.ledger)
    throw new Failure(
      "input",
      `The profile is for the ledger ${plan.profile.ledger}, but there is no ledger in ${resolve(folder)}.`,
      "Give --ledger the full path of that ledger. To try simulated units, leave --ledger out.",
    );
  if (folder && isNew && !options.newLedger) await checkNoLedgerIsMeant(folder, plan, [file, options.roster ?? file]);

  return withDevices(ports, options, async (devices) => {
    if (options.dryRun) {
      return using(isNew ? storedLedger(memoryStore()) : openLedger(folder, "read"), (ledger) =>
        showChanges(plan, ledger, devices, options),
      );
    }
    const fresh = folder && isNew ? ` It starts a new ledger in ${resolve(folder)}, in which every row is free.` : "";
    await consent(plan, devices, fresh, options);
    if (isNew)
      say(
        folder
          ? `Starting a new ledger in ${resolve(folder)}.`
          : "There is no --ledger, so these simulated units' records are not kept.",
      );
    await using(folder ? openLedger(folder, "create") : storedLedger(memoryStore()), async (ledger) => {
      if (folder) await rememberLedger(folder);
      await produce(plan, ledger, devices, options);
    });
  });
}

async function run(file: string | undefined, options: ProvisionOptions): Promise<void> {
  checkProfileOrProduct(file, options);
  const { ledger: url = "", product } = options;
  let shared: StationLedger | undefined;
  const joined = async (): Promise<StationLedger> => {
    shared ??= await joinLedger({ ...options, ledger: url });
    return shared;
  };
  try {
    const approvedPlan = product === undefined ? undefined : productPlans(await joined(), { ...options, product });
    const newestRoster = isLedgerUrl(url) ? async () => (await joined()).newestRoster() : undefined;
    const plan = await (approvedPlan?.() ?? loadPlan(file as string, options, newestRoster));
    const [{ name }, rows] = [plan.profile, plan.roster.rows.length];
    if (options.check)
      return print(
        options,
        { name, hash: plan.hash, rows, warnings: plan.warnings },
        `${name} is sound for ${rows} units. Its hash is ${plan.hash}.`,
      );
    await (isLedgerUrl(url)
      ? runShared(plan, await joined(), options, approvedPlan)
      : runAlone(file as string, plan, options));
  } finally {
    await shared?.close();
  }
}

export function provision(file: string | undefined, options: ProvisionOptions): Promise<void> {
  return run(file, options).catch(listFindings);
}
