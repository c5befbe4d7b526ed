import { addPrivateKey } from "../../../device/certificates/add.ts";
import { warningsFor } from "../../../device/certificates/contents.ts";
import { readStores } from "../../../device/certificates/list.ts";
import { addProvenCertificate } from "../../../device/certificates/prove.ts";
import { resetStores } from "../../../device/certificates/remove.ts";
import { toHex } from "../../../protocol/bytes.ts";
import { X509_STORE } from "../../../protocol/enums.ts";
import { Failure } from "../../../protocol/failure.ts";
import { printable } from "../../../protocol/text.ts";
import { failureOf } from "../../ledger/wording.ts";
import { checkNotExpired } from "../../profile/certificate-rules.ts";
import type { Recipe } from "../../profile/plan.ts";
import type { UnitCertificate } from "../../profile/profile-files.ts";
import type { Profile } from "../../profile/schema.ts";
import { orHalt } from "../batch.ts";
import { identityThatStays } from "./erase.ts";
import { deleteAllButIdentity, TRANSFERRED } from "./kept-identity.ts";
import type { Run } from "./run.ts";
import { type Measuring, noChanges, nothing, type Step } from "./step.ts";

/** A station can run for days, so the dates are looked at anew for each unit. */
function unitWarnings({ certificates }: Recipe): string[] {
  return certificates.flatMap((certificate) =>
    [
      ...warningsFor(certificate, Date.now()),
      ...(certificate.inRam ? ["It is in RAM only, and is gone at the next reset."] : []),
      ...(certificate.key ? ["Its private key is in RAM only, and is gone at the next reset."] : []),
    ].map((warning) => `The certificate of ${certificate.subject}: ${warning}`),
  );
}

function replacesCertificates({ certificates, identity, erase }: Profile): boolean {
  return (certificates ?? identity) !== undefined || erase === "unlisted";
}

export async function addToUnit(run: Run, certificate: UnitCertificate): Promise<void> {
  const { device, record, signal } = run;
  const { subject, sha256, inRam } = certificate;
  await run.unit.check();
  const store = inRam ? X509_STORE.ram : X509_STORE.flash;
  // Each change to the stores has ended with a listing, and the mirror forgets that at any change since.
  const listed = inRam ? undefined : device.state.certificates.list;
  const { fingerprint, wasThere } = await addProvenCertificate(device, { certificate, store, listed }, { signal });
  run.fingerprints.set(certificate, fingerprint);
  const hadIt = run.keptIdentity
    ? "The module answered that it has it already."
    : "It is built into the firmware: after its stores were reset, the module answered that it has it already.";
  const evidence = wasThere ? hadIt : TRANSFERRED;
  const entry = { subject, sha256, fingerprint: fingerprint ? toHex(fingerprint) : null, evidence };
  record.certificates = [...(record.certificates ?? []), entry];
}

function measurementOf({ recipe }: Run, certificate: UnitCertificate): string {
  return `certificate ${recipe.certificates.indexOf(certificate) + 1} fingerprint`;
}

/** Holds the module's listing against the certificates that it has been given so far. */
const readBack: Measuring = {
  measures: (run) =>
    replacesCertificates(run.plan.profile)
      ? [...[...run.fingerprints.keys()].map((each) => measurementOf(run, each)), "other certificates"]
      : [],
  async run(run, measure) {
    const { plan, device, builtIn, fingerprints, signal } = run;
    if (!replacesCertificates(plan.profile)) return;
    const listed = (await readStores(device, undefined, { signal })).map(({ fingerprint }) => toHex(fingerprint));
    const known = new Set(builtIn);
    for (const [certificate, fingerprint] of fingerprints) {
      const shown = fingerprint ? toHex(fingerprint) : "built in";
      // One of the firmware's own that the listing does not single out is there if all of those are.
      const isThere = (fingerprint ? [shown] : builtIn).every((each) => listed.includes(each));
      measure(measurementOf(run, certificate), isThere ? shown : null, { equals: shown });
      known.add(shown);
    }
    measure("other certificates", listed.filter((each) => !known.has(each)).length, { equals: 0 });
  },
};

export const certificates: Step = {
  id: "certificates",
  name: "Certificates",
  writes: true,
  applies: ({ plan }) => replacesCertificates(plan.profile),
  measures: nothing,
  async run(run) {
    const { batch, plan, device, claim, recipe, signal } = run;
    for (const certificate of recipe.certificates) checkNotExpired(plan.profile, certificate);
    for (const warning of unitWarnings(recipe)) run.warn(warning);
    if (recipe.ownCertificates.length > 0) {
      const request = { serial: claim.serial, tag: claim.tag, certificates: recipe.ownCertificates };
      const refusal = await orHalt(batch.ledger.claimCertificates(request));
      if (refusal) throw failureOf(refusal);
      await run.unit.check();
    }
    run.builtIn = run.keptIdentity
      ? await deleteAllButIdentity(run)
      : (await resetStores(device, undefined, { signal })).map(({ fingerprint }) => toHex(fingerprint));
    for (const certificate of recipe.certificates) if (!certificate.inRam) await addToUnit(run, certificate);
  },
  async preview(unit) {
    const { plan, device, recipe, signal, warn } = unit;
    if (!replacesCertificates(plan.profile)) return [];
    for (const warning of unitWarnings(recipe)) warn(warning);
    const listed = device.state.identity.model === "WGM110" ? await readStores(device, undefined, { signal }) : [];
    const before = listed.map(({ subject }) => (subject ? printable(subject) : "unknown")).join("; ");
    const keepsIdentity = !plan.profile.identity && (await identityThatStays(unit));
    const after = [
      ...recipe.certificates.map(({ subject }) => subject),
      ...(keepsIdentity ? ["its identity's"] : []),
    ].join("; ");
    return [{ what: "certificates", before: before || null, after: after || "none" }];
  },
  readBack,
};

/** Adds what a reset would take away again. */
export const ramStore: Step = {
  id: "ram-store",
  name: "RAM store",
  writes: true,
  applies: ({ recipe }) => recipe.certificates.some(({ inRam, key }) => inRam || key),
  measures: readBack.measures,
  async run(run, measure) {
    for (const certificate of run.recipe.certificates) if (certificate.inRam) await addToUnit(run, certificate);
    for (const [{ key, subject }, fingerprint] of run.fingerprints) {
      if (!key) continue;
      if (!fingerprint)
        throw new Failure(
          "failed",
          `The key for ${subject} was not sent: it could be for several of the firmware's own certificates.`,
          "Give each certificate in the firmware a subject of its own.",
        );
      await run.unit.check();
      await addPrivateKey(run.device, { der: key, fingerprint }, { signal: run.signal });
    }
    await readBack.run(run, measure);
  },
  preview: noChanges,
};
