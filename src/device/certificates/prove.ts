import { sameBytes } from "../../protocol/bytes.ts";
import { X509_STORE } from "../../protocol/enums.ts";
import { Failure, isFailure } from "../../protocol/failure.ts";
import { RESULT } from "../../protocol/results.ts";
import type { Device } from "../device.ts";
import type { Job, Transfer } from "../job.ts";
import { addCertificate, type CertificateRequest } from "./add.ts";
import type { Certificate } from "./contents.ts";
import { entryFor, readStores } from "./list.ts";
import { candidatesFor } from "./match.ts";
import { deleteCertificate } from "./remove.ts";

/** Each transfer is cut up differently, so that a fault at one place in a frame does not spoil two of them alike. */
const CHUNK_SIZES = [255, 251, 241, 239, 233];

export interface Proven {
  /** Undefined if the certificate was there before, and the listing does not tell it from another. */
  fingerprint: Uint8Array | undefined;
  /** The module had these very bytes already. */
  wasThere: boolean;
}

/**
 * Adds a certificate, and proves that it arrived whole. BGAPI has no checksum, and no host can work out a fingerprint. So
 * the certificate is sent, deleted and sent again, until two transfers give the same fingerprint.
 */
export async function addProvenCertificate(
  device: Device,
  {
    certificate,
    store,
    listed: justListed,
  }: { certificate: Certificate } & Pick<CertificateRequest, "store" | "listed">,
  { signal, progress }: Job<Transfer & { verifying: boolean }> = {},
): Promise<Proven> {
  const before = justListed ?? (await readStores(device, undefined, { signal }));
  const given: Uint8Array[] = [];
  let refusal: Failure | undefined;
  for (const chunkSize of CHUNK_SIZES) {
    // The first listing, or the one that has proved the deletion, is still new. After a refusal none is.
    const listed = refusal ? undefined : device.state.certificates.list;
    const job = {
      signal,
      progress: (step: Transfer) => progress?.({ ...step, verifying: chunkSize !== CHUNK_SIZES[0] }),
    };
    const answer = await addCertificate(device, { der: certificate.der, store, chunkSize, listed }, job).catch(
      (error) =>
        // A damaged certificate may be refused as unreadable.
        isFailure(error, "refused") ? error : Promise.reject(error),
    );
    if (!(answer instanceof Failure)) {
      const { fingerprint } = answer;
      if (given.some((other) => sameBytes(other, fingerprint))) return { fingerprint, wasThere: false };
      given.push(fingerprint);
      await deleteCertificate(device, { fingerprint }, { signal });
    } else if (answer.code === RESULT.already_exists) {
      const now = await readStores(device, undefined, { signal });
      // Otherwise the module may mean a copy from a transfer whose response was lost.
      if (now.length === 0 || now.some(({ fingerprint }) => !entryFor(before, fingerprint))) throw answer;
      const [only, ...others] = candidatesFor(now, certificate);
      return { fingerprint: others.length === 0 ? only?.fingerprint : undefined, wasThere: true };
    } else if (answer.code === RESULT.out_of_memory) throw answer;
    else refusal = answer;
  }
  if (refusal && given.length === 0) throw refusal;
  throw new Failure(
    "failed",
    `No two of ${CHUNK_SIZES.length} transfers of the certificate of ${certificate.subject} gave the same fingerprint.`,
    "Bytes are being damaged on their way. Check the cable, or use a lower baud rate.",
  );
}

/** The module refuses bytes that it has already, and a try in RAM leaves its flash alone. */
export async function hasCertificate(device: Device, certificate: Certificate, signal?: AbortSignal): Promise<boolean> {
  if (candidatesFor(await readStores(device, undefined, { signal }), certificate).length === 0) return false;
  const { fingerprint, wasThere } = await addProvenCertificate(
    device,
    { certificate, store: X509_STORE.ram },
    { signal },
  );
  if (fingerprint && !wasThere) await deleteCertificate(device, { fingerprint }, { signal });
  return wasThere;
}
