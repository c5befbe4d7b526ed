import { addCertificate, addPrivateKey } from "../../src/device/certificates/add.ts";
import { deleteCertificate, resetStores } from "../../src/device/certificates/remove.ts";
import { certificateFile } from "../certificates.ts";
import { finish } from "../rig.ts";

export async function tour({ device }) {
  const { fingerprint } = await finish(addCertificate(device, { der: certificateFile("rsa.der"), store: 1 }));
  await finish(addPrivateKey(device, { der: certificateFile("rsa-key.der"), fingerprint }));
  await finish(deleteCertificate(device, { fingerprint }));
  await finish(resetStores(device));
}
