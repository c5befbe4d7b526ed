import { sha256 } from "@noble/hashes/sha2.js";
import { addPrivateKey } from "../../../device/certificates/add.ts";
import type { Certificate, PrivateKey } from "../../../device/certificates/contents.ts";
import { readCertificateFile } from "../../../device/certificates/read-file.ts";
import { chunksOf, toBase64, toHex } from "../../../protocol/bytes.ts";
import { isFailure } from "../../../protocol/failure.ts";
import { psKeyName } from "../../../protocol/ps-keys.ts";
import { RESULT } from "../../../protocol/results.ts";
import { MASK } from "../../../protocol/secrets.ts";
import { utf8 } from "../../../protocol/text.ts";
import { checkClock } from "../../identity/clock.ts";
import type { Issuer } from "../../identity/issue.ts";
import { type IdentitySettings, keysTakenBy, PART_SIZE } from "../../identity/settings.ts";
import { makeKeyPair } from "../../identity/unit-key.ts";
import { orHalt } from "../batch.ts";
import { signerFor } from "../signing.ts";
import { UnitFault } from "../step-log.ts";
import { addToUnit } from "./certificates.ts";
import type { Step } from "./step.ts";

function asUnitFault(error: unknown): never {
  if (!isFailure(error, "refused")) throw error;
  const advice = "The firmware may not know this kind of key. Try the other kind in identity.key.";
  throw new UnitFault(error.message, error.code === RESULT.invalid_param ? advice : error.advice, error.code);
}

/** It comes after the other certificates, whose step has emptied the stores. `write` reads its stored keys back. */
export const identity: Step = {
  id: "identity",
  name: "Identity",
  writes: true,
  applies: ({ plan }) => plan.profile.identity !== undefined,
  measures: () => ["subject"],
  prepare(run) {
    const settings = run.plan.profile.identity;
    run.keyPair = settings && makeKeyPair(settings.key ?? "p256");
    // The attempt may end before anything waits for it.
    run.keyPair?.catch(() => {});
  },
  async run(run, measure) {
    const { batch, plan, claim, recipe, record, unit, signal } = run;
    const settings = plan.profile.identity as IdentitySettings;
    const signer = signerFor(batch, claim);
    const issued = await (plan.issue as Issuer)({
      subject: recipe.subject,
      key: settings.key ?? "p256",
      existing: await run.keyPair,
      days: settings.days,
      now: await checkClock(batch.ledger, plan.profile.allow?.includes("clockJump")),
      signing: signer && { signer, serial: claim.serial, mac: record.unit.mac, signal },
    });
    const made = (await readCertificateFile({ name: "The new certificate", bytes: utf8(issued.pem) }))
      .certificates[0] as Certificate;
    const key = (await readCertificateFile({ name: "The new key", bytes: issued.key })).keys[0] as PrivateKey;
    const certificate = { ...made, sha256: toHex(sha256(made.der)), inRam: false };
    if (run.past === "passed")
      run.warn("The unit had passed before, and has a new key now. Register its new certificate.");
    record.identity = { certificate: toBase64(made.der) };
    // Should the station die now, the ledger must still know this certificate, in order to revoke it.
    await orHalt(batch.ledger.begin({ ...record, steps: [] }));
    recipe.certificates.push(certificate);
    await addToUnit(run, certificate);
    // The certificate is new, so it is none of the firmware's own, and has a fingerprint.
    const fingerprint = run.fingerprints.get(certificate) as Uint8Array;
    run.identityKey = { der: key.der, fingerprint };
    await unit.check();
    await addPrivateKey(run.device, run.identityKey, { signal }).catch(asUnitFault);
    const values = [fingerprint, ...chunksOf(key.der, PART_SIZE)];
    for (const [index, number] of keysTakenBy(settings).entries()) {
      const value = values[index];
      if (value || !unit.lacks(number)) await unit.setKey(number, value);
      if (value) recipe.keys.push({ key: number, value, secret: index > 0 });
      else run.emptyKeys.push(number);
    }
    measure("subject", made.subject);
  },
  preview: async ({ plan, recipe }) =>
    plan.profile.identity
      ? [{ what: "identity", before: MASK, after: `a new key and certificate for ${recipe.subject.CN}` }]
      : [],
  readBack: {
    measures: ({ emptyKeys }) => (emptyKeys.length > 0 ? ["parts of an older key"] : []),
    async run(run, measure) {
      if (run.emptyKeys.length === 0) return;
      const left: string[] = [];
      for (const key of run.emptyKeys) if (await run.readKey(key)) left.push(psKeyName(key));
      measure("parts of an older key", left.join(", ") || "none", { equals: "none" });
    },
  },
};
