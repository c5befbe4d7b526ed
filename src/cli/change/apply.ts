import type { Device } from "../../device/device.ts";
import { Failure, toProblem } from "../../protocol/failure.ts";
import { applyChange, type ChangePreview, previewChange } from "../../provisioning/change/apply.ts";
import { type Applied, receiptText } from "../../provisioning/change/receipt.ts";
import type { ChangeSetup } from "../../provisioning/change/run.ts";
import { quoted } from "../../provisioning/findings.ts";
import { confirm } from "../ask.ts";
import { interruption } from "../exit.ts";
import { print, say, table } from "../output.ts";
import { agreeToReplace, writeOutput } from "../output-file.ts";
import { reportFailure } from "../report-failure.ts";
import { operatorName } from "../station/open-ledger.ts";
import { type PortsOptions, portsOf, withDevices } from "../station/ports.ts";
import { type ChangeOptions, loadChange, withLedger } from "./load-change.ts";
import { rescueFolder } from "./rescue-folder.ts";

export interface ApplyOptions extends ChangeOptions, PortsOptions {
  dryRun?: boolean;
  receipt?: string;
}

interface Previewed extends ChangePreview {
  port: string;
  device: Device;
}

function nameOf({ port, serial, shown }: Previewed): string {
  const unit = [serial, shown?.mac].filter(Boolean).join(", ");
  return unit ? `${port} (${unit})` : port;
}

function linesOf(unit: Previewed): string[] {
  const { changes, takenFor } = unit;
  const rows = changes.map(({ what, before, after }) => [what, before ?? "none", "->", after]);
  return [
    `${nameOf(unit)}:${changes.length === 0 ? " It seems to have this change already." : ""}`,
    ...(takenFor
      ? [`  It has no MAC and no tag. It is taken for ${takenFor}, whose update broke off on this port.`]
      : []),
    ...table(rows, "  "),
  ];
}

/** One unit's failure stops no other. */
function fail(options: ApplyOptions, port: string, error: unknown, next?: string): [] {
  const problem = toProblem(error);
  if (options.json) print(options, { port, outcome: "failed", problem }, []);
  const advice = [problem.advice, next].filter(Boolean).join(" ");
  const status = reportFailure(new Failure(problem.kind, `${port}: ${problem.message}`, advice, problem.code));
  process.exitCode = Math.max(Number(process.exitCode ?? 0), status);
  return [];
}

async function applyTo(
  setup: ChangeSetup,
  unit: Previewed,
  options: ApplyOptions,
  signal: AbortSignal,
): Promise<Applied[]> {
  const { port, device, shown } = unit;
  let tenth = -1;
  try {
    const applied = await applyChange(
      setup,
      device,
      { port, shown },
      {
        signal,
        progress({ fraction }) {
          if (fraction === undefined || Math.floor(fraction * 10) === tenth) return;
          tenth = Math.floor(fraction * 10);
          say(`${port}: Firmware ${tenth * 10}%`);
        },
      },
    );
    const { serial, mac, hasWritten, given } = applied;
    const result = { port, outcome: hasWritten ? "changed" : "unchanged", ...setup.plan.heading, serial, mac, given };
    const words = hasWritten ? "Changed, and read back after a reset." : "It had this change already.";
    print(options, result, `${nameOf({ ...unit, serial })}: ${words}`);
    return [applied];
  } catch (error) {
    return fail(options, port, error, "The change is not finished. Run it again on this computer.");
  }
}

async function applyToAll(
  setup: ChangeSetup,
  devices: ReadonlyMap<string, Device>,
  options: ApplyOptions,
): Promise<Applied[]> {
  const signal = interruption();
  async function preview([port, device]: [string, Device]): Promise<Previewed[]> {
    try {
      await device.open();
      return [{ port, device, ...(await previewChange(setup, device, port, { signal })) }];
    } catch (error) {
      return fail(options, port, error);
    }
  }
  const units = (await Promise.all([...devices].map(preview))).flat();
  for (const unit of units) {
    const { port, serial, shown, changes, takenFor } = unit;
    if (options.dryRun) print(options, { port, serial, mac: shown?.mac, changes, takenFor }, linesOf(unit));
    else for (const line of linesOf(unit)) say(line);
  }
  if (options.dryRun || units.length === 0) return [];
  const count = units.length === 1 ? "this unit, and restarts it" : `${units.length} units, and restarts them`;
  await confirm(`This applies ${quoted(setup.plan.heading.name)} to ${count}.`, options);
  const outliveTerminal = (): void => {};
  process.on("SIGHUP", outliveTerminal);
  const applied = await Promise.all(units.map((unit) => applyTo(setup, unit, options, signal)));
  process.off("SIGHUP", outliveTerminal);
  return applied.flat();
}

export async function apply(file: string, options: ApplyOptions): Promise<void> {
  const ports = portsOf(options);
  const loaded = await loadChange(file, options);
  const { plan } = loaded;
  const receipt = options.dryRun ? undefined : options.receipt;
  const writing = await agreeToReplace(receipt ? [receipt] : [], options);
  const by = receipt && operatorName(options);
  await withLedger(loaded, options, options.dryRun ? "read" : "write", (register) =>
    withDevices(ports, options, async (devices) => {
      const setup = { plan, rescues: rescueFolder(), register: register ?? loaded.register };
      const applied = await applyToAll(setup, devices, options);
      if (receipt && by && applied.length > 0)
        await writeOutput(receipt, receiptText(plan.heading, by, applied), writing);
    }),
  );
}
