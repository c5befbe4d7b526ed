import { updateFirmware } from "../../../device/firmware/update.ts";
import type { Pinned } from "../../profile/settings/firmware.ts";
import { type Measure, UnitFault } from "../step-log.ts";
import { claimAndTag } from "./claim.ts";
import { witnessFor } from "./image-evidence.ts";
import type { Run } from "./run.ts";
import { noChanges, nothing, type Step } from "./step.ts";

/** The running version and the pinned one, spelt so that they are equal if the unit reports what the profile asks for. */
function versions(run: Run, { version, revision }: Pinned): [running: string | null, pinned: string] {
  return revision
    ? [run.version, `${version} (${revision})`]
    : [run.device.state.identity.firmware?.version ?? null, version];
}

/** Gives false if the unit reports another version than the profile's. */
function measureVersion(run: Run, pinned: Pinned, measure: Measure): boolean {
  const [running, wanted] = versions(run, pinned);
  run.record.firmware.after = run.version;
  // Over the module's own USB the version is never heard. The pinned image is then always loaded, and vouches for it.
  if (running === null && run.loaded) {
    measure("firmware", "not reported");
    run.warn("The unit did not report its firmware version, so that was not checked.");
    return true;
  }
  measure("firmware", running, { equals: wanted });
  return running === wanted;
}

async function upload(run: Run, { sha256 }: Pinned): Promise<void> {
  const { plan, device, unit, record, signal, request } = run;
  const image = plan.image as Uint8Array;
  await updateFirmware(device, { image }, { signal, progress: ({ done, total }) => request.uploaded(done / total) });
  unit.boots.settle();
  record.firmware.sha256 = sha256.toLowerCase();
}

/** An image may bring a store of its own, without the tag. */
async function tagAgainIfWiped(run: Run): Promise<void> {
  const { mac, tag } = run.unit.identity;
  if (tag === null) await claimAndTag(run, { mac, tag: run.claim.tag }, true);
}

async function load(run: Run, pinned: Pinned): Promise<void> {
  const { unit } = run;
  await upload(run, pinned);
  await unit.checkAfterUpload();
  // With neither a MAC nor a tag it may be another unit, which has not had the image.
  if (unit.identity.mac === null && unit.identity.tag === null) {
    await tagAgainIfWiped(run);
    await upload(run, pinned);
    await unit.checkAfterUpload();
  }
  run.loaded = true;
}

/** Says how it is known that the unit runs the pinned image already, if that is known. A version alone never shows it. */
async function evidenceOfImage(run: Run, pinned: Pinned): Promise<string | undefined> {
  const reportsIt = (): boolean => run.version === versions(run, pinned)[1];
  if (!pinned.revision || !reportsIt()) return undefined;
  const witness = run.needsRecovery ? run.record : await witnessFor(run, pinned.sha256.toLowerCase());
  if (!witness) return undefined;
  // The first boot came before the unit had said who it is, and may have been another's.
  await run.unit.restart();
  if (!reportsIt()) return undefined;
  return `The unit started as ${run.version}. The profile names that revision, and the attempt ${witness.id} ties it to this image.`;
}

/**
 * A unit cannot say which it is until it has firmware, and the image is the same for all. This upload proves nothing of the
 * unit that is then identified, so that unit goes through the usual step too.
 */
export const recover: Step = {
  id: "recover",
  name: "Firmware",
  writes: true,
  applies: (run) => run.needsRecovery,
  measures: nothing,
  async run(run) {
    const pinned = run.plan.profile.firmware;
    if (!pinned)
      throw new UnitFault(
        "The unit is stuck in its bootloader, and the profile has no firmware.",
        "Update its firmware first.",
      );
    await upload(run, pinned);
  },
  preview: noChanges,
};

export const firmware: Step = {
  id: "firmware",
  name: "Firmware",
  writes: true,
  applies: ({ plan }) => plan.image !== undefined,
  measures: () => ["firmware"],
  async run(run, measure) {
    const pinned = run.plan.profile.firmware as Pinned;
    const evidence = await evidenceOfImage(run, pinned);
    if (!evidence) await load(run, pinned);
    run.bootsAs = run.version;
    if (measureVersion(run, pinned, measure))
      run.record.firmware.evidence = evidence ?? "The image was loaded in this attempt, and the unit then started.";
    return evidence ? "skipped" : undefined;
  },
  async preview({ plan }) {
    const pinned = plan.profile.firmware;
    if (!pinned) return [];
    // Only a reset would tell the version, and a dry run resets nothing.
    const after = pinned.revision ? `${pinned.version}, unless it is known to run this image` : pinned.version;
    return [{ what: "firmware", before: "unknown until a reset", after }];
  },
  readBack: {
    measures: ({ plan }) => (plan.image ? ["firmware"] : []),
    async run(run, measure) {
      const { plan, record, bootsAs, version } = run;
      record.firmware.after = version;
      if (!plan.profile.firmware) return;
      if (bootsAs !== null && version !== bootsAs) measure("firmware", version, { equals: bootsAs });
      else measureVersion(run, plan.profile.firmware, measure);
    },
  },
};

export const identifyAgain: Step = {
  id: "identify-again",
  name: "Identify again",
  writes: false,
  applies: ({ loaded }) => loaded,
  measures: nothing,
  run: async (run) => void (await tagAgainIfWiped(run)),
  preview: noChanges,
};
