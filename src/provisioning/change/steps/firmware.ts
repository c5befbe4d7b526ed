import { despiteSilence } from "../../../device/certificates/attempts.ts";
import { readStores } from "../../../device/certificates/list.ts";
import type { Device } from "../../../device/device.ts";
import { updateFirmware } from "../../../device/firmware/update.ts";
import { describeVersion } from "../../../device/firmware/update-stages.ts";
import { type KeyValues, readWholeStore } from "../../../device/stored-keys/read.ts";
import { NO_BYTES, parseHex, toHex } from "../../../protocol/bytes.ts";
import { PS_KEY, X509_STORE } from "../../../protocol/enums.ts";
import { Failure, isFailure } from "../../../protocol/failure.ts";
import { printable } from "../../../protocol/text.ts";
import type { Measure } from "../../run/step-log.ts";
import { nothing } from "../../run/steps/step.ts";
import { look } from "../../run/unit.ts";
import { certificateIn } from "../known-unit.ts";
import type { ChangePlan } from "../plan.ts";
import type { Rescue } from "../rescue.ts";
import type { ChangeRun, ChangeRunRequest, ChangeStep, Target } from "../run.ts";
import { addToFlash, isNamedToGo } from "./certificates.ts";

export const bytesOf = (hex: string): Uint8Array => parseHex(hex) ?? NO_BYTES;

export function keysIn({ keys }: Rescue): KeyValues {
  return new Map(keys?.map(([key, hex]) => [key, bytesOf(hex)]));
}

/** Ends once the image has started. */
export async function upload(plan: ChangePlan, device: Device, { signal, uploaded }: ChangeRunRequest): Promise<void> {
  let isWhole = false;
  await updateFirmware(
    device,
    { image: plan.image as Uint8Array },
    {
      signal,
      progress({ stage, done, total }) {
        isWhole = stage === "boot";
        uploaded(done / total);
      },
    },
  ).catch(async (error) => {
    // The update takes a unit whose MAC the image has erased for another one. Its MAC is put back with its keys.
    const seen = isWhole && isFailure(error, "failed") ? await look(device, plan.read.tagKey, signal) : undefined;
    if (seen?.mac !== null || seen.tag !== null) throw error;
  });
}

async function stillMissing({ device, signal }: ChangeRun, { certificates }: Rescue): Promise<Rescue["certificates"]> {
  const listed = (await readStores(device, undefined, { signal })).map(({ fingerprint }) => toHex(fingerprint));
  return certificates.filter(({ fingerprint }) => !listed.includes(fingerprint));
}

/** Keeps of a rescue only the certificates that the unit lacks. */
async function keepMissing(run: ChangeRun, rescue: Rescue, missing: Rescue["certificates"]): Promise<void> {
  run.target.rescue = missing.length > 0 ? { ...rescue, keys: null, certificates: missing } : undefined;
  await (run.target.rescue ? run.setup.rescues.save(run.target.rescue) : run.setup.rescues.drop(rescue));
}

/** The unit's own certificate is public, so the ledger has it: that of its last known identity, or else of this change's renewal. */
async function putBackOwnCertificate(run: ChangeRun, rescue: Rescue): Promise<void> {
  const { known, ownFingerprint } = run.target;
  const own = ownFingerprint && toHex(ownFingerprint);
  const certificate = (known?.identity?.fingerprint === own ? known?.identity : known?.renewal)?.certificate;
  if (certificate && (await stillMissing(run, rescue)).some(({ fingerprint }) => fingerprint === own))
    await addToFlash(run, await certificateIn(certificate));
}

/** The MAC goes first, since the unit is known by it. The tag goes last, and so says that all is back. */
async function putBack(run: ChangeRun, rescue: Rescue): Promise<void> {
  const { plan, target, unit } = run;
  const keys = keysIn(rescue);
  const { tagKey } = plan.read;
  if (keys.has(PS_KEY.mac)) await run.setKey(PS_KEY.mac, keys.get(PS_KEY.mac));
  if (unit.identity.mac !== target.identity.mac) await unit.restart();
  for (const [key, value] of keys) if (key !== tagKey) await run.setKey(key, value);
  await putBackOwnCertificate(run, rescue);
  if (keys.has(tagKey)) await run.setKey(tagKey, keys.get(tagKey));
  // A renewal takes the place of every certificate with the unit's own subject.
  const renewed = plan.read.written.identity && target.ownFingerprint && toHex(target.ownFingerprint);
  const ownSubject = rescue.certificates.find(({ fingerprint }) => fingerprint === renewed)?.subject;
  const missing = (await stillMissing(run, rescue)).filter(({ subject }) => subject !== ownSubject);
  await keepMissing(run, rescue, missing);
}

/** Finishes what a run that broke off has left. Any change does this, also one without firmware. */
export const rescue: ChangeStep = {
  id: "put-back",
  name: "Put the settings back",
  writes: true,
  applies: ({ target }) => target.rescue !== undefined,
  measures: nothing,
  run: async (run) => void (await putBack(run, run.target.rescue as Rescue)),
  preview: async (_setup, { rescue }) =>
    rescue?.keys
      ? [
          {
            what: "stored keys",
            before: "left by an update that broke off",
            after: `those that ${rescue.mac ?? rescue.tag} had`,
          },
        ]
      : [],
  async readBack(run) {
    const { rescue } = run.target;
    if (!rescue) return;
    const missing = (await stillMissing(run, rescue)).filter(
      ({ fingerprint, subject }) => !isNamedToGo(run.plan, bytesOf(fingerprint), bytesOf(subject)),
    );
    await keepMissing(run, rescue, missing);
    if (missing.length === 0) return;
    const names = missing.map(({ fingerprint, subject }) => `${printable(bytesOf(subject))} (${fingerprint})`);
    throw new Failure(
      "failed",
      `The image has removed certificates, and they could not be saved first, because the module cannot read them out: ${names.join("; ")}.`,
      "Name their files under certificates in the change, or their fingerprints under remove, and run it again.",
    );
  },
};

/** A version alone never shows which image runs. A revision does, if the ledger ties it to this very image. */
function runsImage({ read }: ChangePlan, { known }: Target, version: string | null): boolean {
  const pinned = read.written.firmware;
  const witness = known?.firmware;
  if (!pinned || !witness || !(pinned.revision || known.hasChange)) return false;
  return witness.sha256 === pinned.sha256.toLowerCase() && witness.version === version && version !== null;
}

async function load(run: ChangeRun): Promise<void> {
  const { plan, device, unit, target, request, signal } = run;
  const keys = await despiteSilence(() => readWholeStore(device, [PS_KEY.mac, plan.read.tagKey], signal));
  const inFlash = (await readStores(device, undefined, { signal })).filter(({ store }) => store !== X509_STORE.ram);
  const saved: Rescue = {
    format: "wgm-rescue",
    version: 1,
    ...target.identity,
    port: request.port,
    keys: [...keys].map(([key, value]) => [key, toHex(value)]),
    certificates: [
      ...(target.rescue?.certificates ?? []),
      ...inFlash.map(({ fingerprint, subject = NO_BYTES }) => ({
        fingerprint: toHex(fingerprint),
        subject: toHex(subject),
      })),
    ],
  };
  await run.beforeWriting();
  await run.setup.rescues.save(saved);
  await upload(plan, device, request);
  unit.boots.settle();
  const seen = await look(device, plan.read.tagKey, signal);
  await (seen?.mac === null && seen.tag === null ? unit.identify() : unit.checkAfterUpload());
  run.loaded = true;
  await putBack(run, saved);
}

function measureVersion({ plan, device, given }: ChangeRun, measure: Measure): void {
  const pinned = plan.read.written.firmware;
  if (!pinned) return;
  const running = device.state.identity.firmware;
  const version = running ? describeVersion(running) : null;
  given.firmware = { sha256: pinned.sha256.toLowerCase(), version };
  // Over the module's own USB the version is never heard. The pinned image is then always loaded, and vouches for it.
  if (!running) measure("firmware", "not reported");
  else if (pinned.revision) measure("firmware", version, { equals: `${pinned.version} (${pinned.revision})` });
  else measure("firmware", running.version, { equals: pinned.version });
}

export const firmware: ChangeStep = {
  id: "firmware",
  name: "Firmware",
  writes: true,
  applies: ({ plan }) => plan.image !== undefined,
  measures: () => ["firmware"],
  async run(run, measure) {
    const isThere = run.loaded || runsImage(run.plan, run.target, run.version);
    if (!isThere) await load(run);
    measureVersion(run, measure);
    return isThere ? "skipped" : undefined;
  },
  async preview({ plan }, target) {
    const pinned = plan.read.written.firmware;
    // Only a reset would tell the version, and a preview resets nothing.
    const last = target.known?.firmware?.version ?? null;
    if (!pinned || runsImage(plan, target, last)) return [];
    return [{ what: "firmware", before: last ?? "unknown until a reset", after: pinned.version }];
  },
  readBack: async (run, measure) => measureVersion(run, measure),
};
