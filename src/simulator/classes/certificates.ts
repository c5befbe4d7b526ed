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
}
