// A unit's identity is a fingerprint in one stored key, and a private key in the next ones. No command writes two keys at
// once, so a renewal keeps the private key, and one write of the fingerprint takes the unit from the old certificate to the new.

import { addPrivateKey } from "../../../device/certificates/add.ts";
import { isRefusal } from "../../../device/certificates/attempts.ts";
import { type Certificate, formatDay, type PrivateKey } from "../../../device/certificates/contents.ts";
import { entryFor } from "../../../device/certificates/list.ts";
import { candidatesFor } from "../../../device/certificates/match.ts";
import { readCertificateFile } from "../../../device/certificates/read-file.ts";
import { type KeyValues, sameValue } from "../../../device/stored-keys/read.ts";
import { concat, toHex } from "../../../protocol/bytes.ts";
import { Failure, ignoring } from "../../../protocol/failure.ts";
import { psKeyName } from "../../../protocol/ps-keys.ts";
import { RESULT } from "../../../protocol/results.ts";
import { keysTakenBy } from "../../identity/settings.ts";
import { nothing } from "../../run/steps/step.ts";
import { certificateIn, type KnownUnit } from "../known-unit.ts";
import type { Renewal, UnitIdentity } from "../note.ts";
import type { ChangeRun, ChangeStep } from "../run.ts";
import type { RenewalSettings } from "../schema.ts";
import { addToFlash, deleteFromUnit, holds, listing } from "./certificates.ts";

interface Stored {
  fingerprint: Uint8Array;
  key: PrivateKey;
}

async function identityIn(settings: RenewalSettings, store: KeyValues): Promise<Stored> {
  const [fingerprint, ...parts] = keysTakenBy(settings).map((key) => store.get(key));
  const bytes = concat(parts.filter((part) => part !== undefined));
  const key = (await readCertificateFile({ name: "The unit's key", bytes }).catch(ignoring("input")))?.keys[0];
  if (fingerprint && key) return { fingerprint, key };
  throw new Failure(
    "refused",
    `The unit keeps no identity at ${psKeyName(settings.storeAt)}.`,
    "Check identity.storeAt.",
  );
}

/** The subject comes from the certificate on record, so only the unit with that certificate's key may get it. */
export async function checkRenewable(settings: RenewalSettings, store: KeyValues, known?: KnownUnit): Promise<void> {
  const { key } = await identityIn(settings, store);
  if (known?.identity && (await certificateIn(known.identity.certificate)).publicKey === key.publicKey) return;
  const message = "The ledger has no certificate for the key on this unit, so that cannot be renewed.";
  throw new Failure("refused", message, "Nothing was changed. Run the unit through a station for a new identity.");
}

async function readStored(run: ChangeRun): Promise<Stored> {
  const settings = run.plan.read.written.identity as RenewalSettings;
  const store = new Map<number, Uint8Array>();
  for (const key of keysTakenBy(settings)) {
    const value = await run.readKey(key);
    if (value) store.set(key, value);
  }
  return identityIn(settings, store);
}

/** The certificate that was signed before is used if it still fits, so that a second run signs no other. */
async function renewalFor(run: ChangeRun, known: KnownUnit, { fingerprint, key }: Stored): Promise<Renewal> {
  const { renewal } = known;
  if (renewal) {
    const certificate = await certificateIn(renewal.certificate);
    const fits =
      renewal.replaces === toHex(fingerprint) ? Date.now() < certificate.notAfter : await holds(run, certificate);
    if (fits) return renewal;
  }
  const renewed = await run.setup.register?.renew?.(known, toHex(fingerprint), key.der);
  if (renewed) return renewed;
  throw new Failure(
    "refused",
    `This file has no certificate that fits ${known.serial}. The unit got another certificate after the file was made, or the certificate in the file has expired.`,
    "The unit keeps its identity. Send in your receipts, and ask for a new file.",
  );
}

/** Deletes what a renewal that broke off has left: each certificate for the unit's key but the one that it uses. */
async function deleteUnused(run: ChangeRun, certificate: Certificate, stored: Stored): Promise<void> {
  for (const { fingerprint } of candidatesFor(await listing(run), certificate)) {
    if (sameValue(fingerprint, stored.fingerprint)) continue;
    try {
      await addPrivateKey(run.device, { der: stored.key.der, fingerprint }, { signal: run.signal });
    } catch (error) {
      // It is for another key, or the unit's firmware has given it one and so uses it.
      if (isRefusal(error, RESULT.invalid_param) || isRefusal(error, RESULT.already_exists)) continue;
      throw error;
    }
    await deleteFromUnit(run, fingerprint);
  }
}

async function renew(run: ChangeRun, known: KnownUnit): Promise<UnitIdentity> {
  const stored = await readStored(run);
  if (known.hasChange && known.identity?.fingerprint === toHex(stored.fingerprint)) return known.identity;
  const renewal = await renewalFor(run, known, stored);
  const certificate = await certificateIn(renewal.certificate);
  await deleteUnused(run, certificate, stored);
  const isInUse = renewal.replaces !== toHex(stored.fingerprint) && (await holds(run, certificate));
  if (isInUse) return { certificate: renewal.certificate, fingerprint: toHex(stored.fingerprint) };

  const { fingerprint, wasThere } = await addToFlash(run, certificate);
  if (wasThere || !fingerprint)
    throw new Failure(
      "failed",
      "The unit has its new certificate, but its fingerprint is not known.",
      "Run the change again.",
    );
  await addPrivateKey(run.device, { der: stored.key.der, fingerprint }, { signal: run.signal });
  await run.setKey((run.plan.read.written.identity as RenewalSettings).storeAt, fingerprint);
  if (entryFor(await listing(run), stored.fingerprint)) await deleteFromUnit(run, stored.fingerprint);
  return { certificate: renewal.certificate, fingerprint: toHex(fingerprint) };
}

export const renewal: ChangeStep = {
  id: "identity",
  name: "Renew the identity",
  writes: true,
  applies: ({ plan }) => plan.read.written.identity !== undefined,
  measures: nothing,
  async run(run) {
    run.given.identity = await renew(run, run.target.known as KnownUnit);
  },
  async preview({ plan }, { known, ownFingerprint }) {
    const { identity } = plan.read.written;
    if (!identity || !known?.identity) return [];
    if (known.hasChange && ownFingerprint && known.identity.fingerprint === toHex(ownFingerprint)) return [];
    const { subject, notAfter } = await certificateIn(known.identity.certificate);
    const signed = known.renewal && (await certificateIn(known.renewal.certificate));
    const after = signed ? `valid until ${formatDay(signed.notAfter)}` : `a new certificate for ${identity.days} days`;
    return [{ what: `identity ${subject}`, before: `valid until ${formatDay(notAfter)}`, after }];
  },
  async readBack(run, measure) {
    const wanted = run.given.identity as UnitIdentity;
    const { fingerprint, key } = await readStored(run);
    const certificate = await certificateIn(wanted.certificate);
    const isWhole = entryFor(await listing(run), fingerprint) && key.publicKey === certificate.publicKey;
    measure("identity", isWhole ? toHex(fingerprint) : null, { equals: wanted.fingerprint });
  },
};
