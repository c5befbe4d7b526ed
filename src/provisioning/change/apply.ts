import type { Device } from "../../device/device.ts";
import type { Job } from "../../device/job.ts";
import { Failure } from "../../protocol/failure.ts";
import { runStep } from "../run/provision.ts";
import { StepLog } from "../run/step-log.ts";
import type { Change } from "../run/steps/step.ts";
import { randomId } from "../run/tag.ts";
import { type Identity, isSameIdentity, look, lookAfterReset, startFromBootloader } from "../run/unit.ts";
import type { Applied } from "./receipt.ts";
import { ChangeRun, type ChangeRunRequest, type ChangeSetup } from "./run.ts";
import { upload } from "./steps/firmware.ts";
import { CHANGE_STEPS } from "./steps/list.ts";
import { targetOf } from "./target.ts";

export interface ChangePreview {
  /** What the unit shows. Undefined if it does not answer, as in its bootloader. */
  shown?: Identity;
  serial?: string;
  changes: Change[];
  /** It has lost its MAC and its tag, and is taken for the unit with this MAC or tag, whose update broke off on this port. */
  takenFor?: string;
}

export interface ChangeProgress {
  step: string;
  /** Of a firmware upload, from 0 to 1. */
  fraction?: number;
}

/** A bootloader cannot say which unit it is. It gets an image only where an update is known to have broken off. */
async function checkRecoverable({ plan, rescues }: ChangeSetup): Promise<void> {
  if (plan.image && (await rescues.list()).length > 0) return;
  const advice = "Check the cable, the power and the baud rate. If it is in its bootloader, load an image first.";
  throw new Failure("silent", "The unit does not answer.", advice);
}

/** Says what a change would do to the unit on an open port, or refuses that unit. It only reads. */
export async function previewChange(
  setup: ChangeSetup,
  device: Device,
  port: string,
  { signal }: Job = {},
): Promise<ChangePreview> {
  const { plan } = setup;
  const shown = await look(device, plan.read.tagKey, signal);
  if (!shown) {
    await checkRecoverable(setup);
    const after = `${plan.read.written.firmware?.version}, and then the rest of the change`;
    return { changes: [{ what: "firmware", before: "no answer, as after an update that broke off", after }] };
  }
  const target = await targetOf(setup, device, shown, port, signal);
  const changes: Change[] = [];
  for (const step of CHANGE_STEPS) changes.push(...(await step.preview(setup, target, device, signal)));
  const takenFor = shown.mac === null && shown.tag === null && (target.identity.mac ?? target.identity.tag);
  return { shown, serial: target.known?.serial, changes, ...(takenFor && { takenFor }) };
}

/** Who is on the port, once it runs firmware again. */
async function reach(
  setup: ChangeSetup,
  device: Device,
  request: ChangeRunRequest,
): Promise<[Identity, loaded: boolean]> {
  const { plan } = setup;
  const { signal } = request;
  const running = await look(device, plan.read.tagKey, signal);
  if (running) return [running, false];
  await checkRecoverable(setup);
  const seen = await lookAfterReset(device, plan.read.tagKey, signal);
  const needsImage = seen === "bootloader" && !(await startFromBootloader(device, signal));
  if (needsImage) await upload(plan, device, request);
  const shown = await look(device, plan.read.tagKey, signal);
  if (shown) return [shown, needsImage];
  throw new Failure("silent", "The unit does not answer.", "Check the cable, the power and the baud rate.");
}

export interface ChangeRequest {
  port: string;
  /** The unit whose preview was agreed to. Any other is refused. */
  shown?: Identity;
}

/** Applies a change to the unit on an open port, and ends once all of it has been read back after a reset. */
export async function applyChange(
  setup: ChangeSetup,
  device: Device,
  { port, shown: agreed }: ChangeRequest,
  { signal = new AbortController().signal, progress }: Job<ChangeProgress> = {},
): Promise<Applied> {
  const request = { port, signal, uploaded: (fraction: number) => progress?.({ step: "Firmware", fraction }) };
  progress?.({ step: "Identify" });
  const [shown, loaded] = await reach(setup, device, request);
  const swapped = new Failure(
    "failed",
    "The unit on this port is no longer the one that was looked at.",
    "Run the change again.",
  );
  if (agreed && !isSameIdentity(agreed, shown)) throw swapped;
  const target = await targetOf(setup, device, shown, port, signal);
  const run = new ChangeRun(setup, target, device, request);
  const log = new StepLog(
    (step) => progress?.({ step }),
    () => "error",
  );
  try {
    if (!isSameIdentity(await run.unit.identify(), shown)) throw swapped;
    // This brings the firmware's version, and empties the RAM store of what a run that broke off has left there.
    await run.unit.restart();
    run.loaded = loaded;
    if (loaded) await run.beforeWriting();
    for (const step of CHANGE_STEPS) if (step.applies(run)) await runStep(run, step, log);
  } finally {
    run.unit.release();
  }
  const { known } = target;
  const { given, hasWritten } = run;
  if (known && (hasWritten || !known.hasChange)) await setup.register?.note?.(known, { stage: "done", given });
  return {
    id: randomId(),
    at: new Date().toISOString(),
    ...target.identity,
    ...(known && { serial: known.serial, knew: known.knew }),
    hasWritten,
    given,
  };
}
