import type { Contents } from "../../device/certificates/contents.ts";
import { install } from "../../device/certificates/install.ts";
import { readStores } from "../../device/certificates/list.ts";
import { type CertificateFile, readCertificateFile } from "../../device/certificates/read-file.ts";
import { deleteCertificate, resetStores } from "../../device/certificates/remove.ts";
import type { Device } from "../../device/device.ts";

export const certificatesProcedures = {
  listCertificates: readStores,
  /** Sends nothing. It runs here because deriving a key from a password would stall the page. */
  readCertificateFile: (_device: Device, file: CertificateFile): Promise<Contents> => readCertificateFile(file),
  installCertificates: install,
  deleteCertificate,
  resetCertificateStores: resetStores,
};
