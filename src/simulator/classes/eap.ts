import { NO_BYTES, sameBytes } from "../../protocol/bytes.ts";
import { EAP_TYPE, X509_TYPE } from "../../protocol/enums.ts";
import { RESULT } from "../../protocol/results.ts";
import { utf8 } from "../../protocol/text.ts";
import { type Handlers, refuse } from "../handlers.ts";
import type { SignInServer } from "../world/air.ts";
import { Part } from "./part.ts";

type Setting = "username" | "password" | "ca" | "serverName" | "certificate";

const { none, tls, peap, mschapv2 } = EAP_TYPE;
/** The methods that have a use for each setting. */
const TAKEN_BY: Record<Setting, number[]> = {
  username: [mschapv2],
  password: [mschapv2],
  ca: [tls, peap],
  serverName: [tls, peap],
  certificate: [tls, peap],
};

/** WPA2 Enterprise: EAP-TLS, or MSCHAPv2 inside PEAP. No handshake is computed; its conditions are checked. */
export class Eap extends Part {
  #outer: number = none;
  readonly #settings = new Map<`${number} ${Setting}`, Uint8Array>();

  readonly commands: Handlers = {
    sme_set_eap_configuration: ({ outer_type, inner_type }) => {
      if (outer_type === mschapv2 || inner_type !== (outer_type === peap ? mschapv2 : none))
        refuse(RESULT.invalid_param);
      this.#outer = outer_type;
    },
    sme_set_eap_type_username: ({ type, username }) => this.#set(type, "username", username),
    sme_set_eap_type_password: ({ type, password }) => this.#set(type, "password", password),
    sme_set_eap_type_server_common_name: ({ type, common_name }) => this.#set(type, "serverName", common_name),
    sme_set_eap_type_ca_certificate: ({ type, fingerprint }) => this.#set(type, "ca", this.#stored(fingerprint)),
    sme_set_eap_type_user_certificate: ({ type, fingerprint }) =>
      this.#set(type, "certificate", this.#stored(fingerprint)),
  };

  /** Whether there is anything to sign in with. */
  get isConfigured(): boolean {
    if (this.#outer !== tls) return this.#outer === peap && this.#get(mschapv2, "username").length > 0;
    const { certificates } = this.firmware;
    const fingerprint = this.#get(tls, "certificate");
    return Boolean(certificates.find(fingerprint) && certificates.privateKeyOf(fingerprint));
  }

  signsInAt(server: SignInServer): boolean {
    if (!this.#trusts(server)) return false;
    return (
      this.#outer === tls ||
      (sameBytes(this.#get(mschapv2, "username"), utf8(server.username)) &&
        sameBytes(this.#get(mschapv2, "password"), utf8(server.password)))
    );
  }

  #trusts({ name, signedBy }: SignInServer): boolean {
    const wantedName = this.#get(this.#outer, "serverName");
    if (wantedName.length > 0 && !sameBytes(wantedName, utf8(name))) return false;
    const pinned = this.#get(this.#outer, "ca");
    return this.firmware.certificates
      .all()
      .filter(({ type, fingerprint }) => type === X509_TYPE.ca && (!pinned.length || sameBytes(fingerprint, pinned)))
      .some(({ fingerprint }) => !signedBy || sameBytes(fingerprint, signedBy));
  }

  #stored(fingerprint: Uint8Array): Uint8Array {
    return this.firmware.certificates.find(fingerprint) ? fingerprint : refuse(RESULT.not_found);
  }

  #set(type: number, setting: Setting, value: Uint8Array): void {
    if (!TAKEN_BY[setting].includes(type)) refuse(RESULT.invalid_param);
    this.#settings.set(`${type} ${setting}`, value);
  }

  #get(type: number, setting: Setting): Uint8Array {
    return this.#settings.get(`${type} ${setting}`) ?? NO_BYTES;
  }
}
