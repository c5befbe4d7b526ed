import { addCertificate, addPrivateKey } from "../../device/certificates/add.ts";
import { despiteSilence } from "../../device/certificates/attempts.ts";
import { entryFor, readStores } from "../../device/certificates/list.ts";
import type { Device } from "../../device/device.ts";
import { describeVersion } from "../../device/firmware/update-stages.ts";
import type { FirmwareVersion } from "../../device/identity/state.ts";
import { showValue } from "../../device/stored-keys/changes.ts";
import { sameValue } from "../../device/stored-keys/read.ts";
import { eraseStoredKey, saveStoredKey } from "../../device/stored-keys/write.ts";
import { toHex } from "../../protocol/bytes.ts";
import { X509_STORE } from "../../protocol/enums.ts";
import { psKeyName } from "../../protocol/ps-keys.ts";
import type { UnitKey } from "../profile/plan.ts";
import type { UnitCertificate } from "../profile/profile-files.ts";
import type { Profile } from "../profile/schema.ts";
import type { Measure } from "./steps.ts";
import { readKey } from "./unit.ts";

type Pinned = NonNullable<Profile["firmware"]>;

/** The running version and the pinned one, spelt so that they are equal if the firmware is the one wanted. */
export function versions(running: FirmwareVersion | undefined, { version, revision }: Pinned): [string | null, string] {
  if (!revision) return [running?.version ?? null, version];
  return [running ? describeVersion(running) : null, `${version} (${revision})`];
}

/** Stores or erases a key unless it is so already, which spares the flash of a unit that comes back. */
export function setKey(device: Device, key: number, value: Uint8Array | undefined, signal: AbortSignal): Promise<void> {
  return despiteSilence(async () => {
    if (sameValue(await readKey(device, key, signal), value)) return;
    await (value ? saveStoredKey(device, { key, value }, { signal }) : eraseStoredKey(device, key, { signal }));
  });
}

export async function checkKey(
  device: Device,
  { key, value, secret }: UnitKey,
  measure: Measure,
  signal: AbortSignal,
): Promise<void> {
  const found = await readKey(device, key, signal);
  const isEqual = sameValue(found, value);
  const wanted = secret ? "as written" : showValue(key, value);
  // Two values can read alike, as a number does in two lengths, so the bytes decide.
  const other = found && (secret ? "different" : `hex ${toHex(found, " ")}`);
  measure(psKeyName(key), isEqual ? wanted : (other ?? null), { equals: wanted });
}

/** The fingerprints that the module gave, since no host can work them out. */
export type Fingerprints = Map<UnitCertificate, Uint8Array>;

export async function addCertificates(
  device: Device,
  certificates: readonly UnitCertificate[],
  into: Fingerprints,
  signal: AbortSignal,
): Promise<void> {
  for (const certificate of certificates) {
    const store = certificate.inRam ? X509_STORE.ram : X509_STORE.flash;
    into.set(certificate, (await addCertificate(device, { der: certificate.der, store }, { signal })).fingerprint);
  }
}

export async function checkCertificates(
  device: Device,
  added: Fingerprints,
  measure: Measure,
  signal: AbortSignal,
): Promise<void> {
  if (added.size === 0) return;
  const listed = await readStores(device, undefined, { signal });
  for (const [index, [{ sha256 }, fingerprint]] of [...added].entries()) {
    measure(`certificate ${index + 1}`, entryFor(listed, fingerprint) ? sha256 : null, { equals: sha256 });
  }
}

/** Adds what a reset would take away again. */
export async function addToRam(
  device: Device,
  certificates: readonly UnitCertificate[],
  added: Fingerprints,
  signal: AbortSignal,
): Promise<void> {
  await addCertificates(
    device,
    certificates.filter(({ inRam }) => inRam),
    added,
    signal,
  );
  for (const [{ key }, fingerprint] of added)
    if (key) await addPrivateKey(device, { der: key, fingerprint }, { signal });
}
