import { sameBytes } from "../../protocol/bytes.ts";
import type { StoredCertificate } from "../flash.ts";
import type { Handlers } from "../handlers.ts";
import { Part } from "./part.ts";

export class Certificates extends Part {
  readonly commands: Handlers = {
    x509_list_certificates: () => {
      for (const [index, { type, store, fingerprint, subject }] of this.board.flash.certificates.entries()) {
        this.firmware.emit("x509_certificate", { index, type, store, fingerprint });
        this.firmware.emit("x509_certificate_subject", { index, subject });
      }
      this.firmware.emit("x509_certificates_listed", {});
    },
  };

  /** The certificates of all stores. */
  all(): StoredCertificate[] {
    return this.board.flash.certificates;
  }

  find(fingerprint: Uint8Array): StoredCertificate | undefined {
    return this.all().find((certificate) => sameBytes(certificate.fingerprint, fingerprint));
  }

  /** A certificate's private key as it was sent: DER, and its password if it is encrypted. */
  privateKeyOf(_fingerprint: Uint8Array): { der: Uint8Array; password: Uint8Array } | undefined {
    return undefined;
  }
}
