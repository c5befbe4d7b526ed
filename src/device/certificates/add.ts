import { chunksOf, NO_BYTES } from "../../protocol/bytes.ts";
import { X509_STORE } from "../../protocol/enums.ts";
import { Failure, ignoring, isFailure } from "../../protocol/failure.ts";
import { RESULT } from "../../protocol/results.ts";
import type { Device } from "../device.ts";
import type { Job, Transfer } from "../job.ts";
import { despiteSilence, interrupted, isRefusal, wording } from "./attempts.ts";
import { ITEM_LIMIT, PASSWORD_LIMIT } from "./limits.ts";
import { entryFor, listAfter, readStores } from "./list.ts";
import type { ListedCertificate } from "./state.ts";

const CHUNK_SIZE = 255;
const ALREADY_THERE: [message: string, advice: string] = [
  "The module has this certificate already.",
  "Use the one that is there. To move it to the other store, delete it first.",
];

export interface CertificateRequest {
  der: Uint8Array;
  /** One of `X509_STORE`. */
  store: number;
  /** The most bytes in one command. */
  chunkSize?: number;
  /** What the stores hold, if that has just been listed. */
  listed?: readonly ListedCertificate[];
}

export interface KeyRequest {
  der: Uint8Array;
  /** Of the key's certificate, as the module gave it. */
  fingerprint: Uint8Array;
  /** For a key that is sent encrypted. */
  password?: Uint8Array;
}

export interface Added {
  fingerprint: Uint8Array;
}

export function alreadyThere(): Failure {
  return new Failure("refused", ...ALREADY_THERE, RESULT.already_exists);
}

function checkSize({ length }: Uint8Array, what: string): void {
  if (length > 0 && length <= ITEM_LIMIT) return;
  throw new Failure("input", `The ${what} has ${length} bytes, and the module takes 1 to ${ITEM_LIMIT}.`);
}

/** Parts carry no offset, so one whose response is lost is never repeated: the caller starts a new transfer. */
async function sendParts(
  der: Uint8Array,
  send: (data: Uint8Array, more: boolean) => Promise<unknown>,
  progress: Job<Transfer>["progress"],
  chunkSize = CHUNK_SIZE,
): Promise<void> {
  let done = 0;
  progress?.({ done, total: der.length });
  for (const data of chunksOf(der, chunkSize)) {
    await send(data, done + data.length < der.length);
    done += data.length;
    progress?.({ done, total: der.length });
  }
}

/** Firmware that still waits for the rest of an abandoned transfer is told that it has ended. */
async function begin(device: Device, reserve: () => Promise<unknown>, signal?: AbortSignal): Promise<void> {
  try {
    await reserve();
  } catch (error) {
    // The manual does not say with which code.
    if (!isFailure(error, "refused")) throw error;
    await device.call("x509_add_certificate_finish", {}, { signal }).catch(ignoring("refused"));
    await device.call("x509_add_private_key_finish", { password: NO_BYTES }, { signal }).catch(ignoring("refused"));
    await reserve();
  }
}

async function storeCertificate(
  device: Device,
  { der, store, chunkSize, listed }: CertificateRequest,
  { signal, progress }: Job<Transfer>,
): Promise<Added> {
  const options = { signal, lead: "The certificate was not added." };
  const before = listed ?? (await readStores(device, undefined, { signal }));
  let mayBeStored = false;
  const { fingerprint } = await despiteSilence<Added>(async () => {
    if (mayBeStored) {
      const now = await readStores(device, undefined, { signal });
      const [fresh, ...others] = now.filter((entry) => !entryFor(before, entry.fingerprint));
      if (fresh && others.length === 0) return fresh;
    }
    await begin(device, () => device.call("x509_add_certificate", { store, size: der.length }, options), signal);
    await sendParts(
      der,
      (data, more) => device.call("x509_add_certificate_data", { data }, { ...options, more }),
      progress,
      chunkSize,
    );
    mayBeStored = true;
    return device.call("x509_add_certificate_finish", {}, options);
  });
  if (entryFor(await listAfter(device, "the certificate", signal), fingerprint)) return { fingerprint };
  throw new Failure("failed", "The module accepted the certificate, but does not list it.", "Add it again.");
}

/** Succeeds once the module lists the certificate. */
export async function addCertificate(
  device: Device,
  request: CertificateRequest,
  job: Job<Transfer> = {},
): Promise<Added> {
  checkSize(request.der, "certificate");
  const [store, other] = request.store === X509_STORE.ram ? ["RAM", "flash"] : ["flash", "RAM"];
  const refusals = wording({
    [RESULT.already_exists]: ALREADY_THERE,
    [RESULT.out_of_memory]: [
      `The ${store} store has no room for this certificate of ${request.der.length} bytes.`,
      `Delete a certificate from it, or add this one to ${other}.`,
    ],
    [RESULT.invalid_param]: [
      "The module could not read the certificate.",
      "Try again. If it is refused again, the firmware may not know its kind of key or signature.",
    ],
  });
  const next = "Then list the certificates, and add this one again if it is missing.";
  return storeCertificate(device, request, job)
    .catch(refusals)
    .catch(interrupted("The certificate is not confirmed.", next));
}

async function storeKey(
  device: Device,
  { der, fingerprint, password = NO_BYTES }: KeyRequest,
  { signal, progress }: Job<Transfer>,
): Promise<Added> {
  const options = { signal, lead: "The private key was not added." };
  let mayBeStored = false;
  const added = await despiteSilence<Added>(async () => {
    const mayBeOurs = mayBeStored;
    try {
      await begin(
        device,
        () => device.call("x509_add_private_key", { size: der.length, fingerprint }, options),
        signal,
      );
      await sendParts(
        der,
        (data, more) => device.call("x509_add_private_key_data", { data }, { ...options, more }),
        progress,
      );
      mayBeStored = true;
      return await device.call("x509_add_private_key_finish", { password }, options);
    } catch (error) {
      // No listing shows keys, so this refusal is the only proof that a finish whose response was lost has worked.
      if (mayBeOurs && isRefusal(error, RESULT.already_exists)) return { fingerprint };
      throw error;
    }
  });
  if (entryFor(await listAfter(device, "the key", signal), fingerprint)) return { fingerprint: added.fingerprint };
  throw new Failure("failed", "The module accepted the key, but no longer lists its certificate.", "Add both again.");
}

/** Gives the key's fingerprint. The key lasts until the next reset. */
export async function addPrivateKey(device: Device, request: KeyRequest, job: Job<Transfer> = {}): Promise<Added> {
  checkSize(request.der, "private key");
  if (request.password && request.password.length > PASSWORD_LIMIT) {
    const message = `The module takes a key's password of at most ${PASSWORD_LIMIT} bytes.`;
    throw new Failure("input", message, "Send the key decrypted.");
  }
  const refusals = wording({
    [RESULT.not_found]: ["The module has no certificate with that fingerprint.", "Add the key's certificate first."],
    [RESULT.already_exists]: [
      "The module has a key for this certificate already.",
      "Use the one that is there, or reset the module, which drops every key.",
    ],
    [RESULT.out_of_memory]: [
      "The RAM store has no room for the key.",
      "Delete a certificate from RAM, or reset the module, which empties that store.",
    ],
    [RESULT.invalid_param]: [
      "The module refused the key: it does not match the certificate, or cannot be read.",
      "Choose the certificate that was issued for this key.",
    ],
    [RESULT.invalid_password]: [
      "The module could not decrypt the key.",
      "Check the password, or send the key decrypted.",
    ],
  });
  return storeKey(device, request, job)
    .catch(refusals)
    .catch(interrupted("The private key is not confirmed.", "Then add the key again."));
}
