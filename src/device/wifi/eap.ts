import { NO_BYTES } from "../../protocol/bytes.ts";
import { EAP_TYPE } from "../../protocol/enums.ts";
import { Failure, isFailure } from "../../protocol/failure.ts";
import { RESULT } from "../../protocol/results.ts";
import type { CallOptions, Device } from "../device.ts";

/** How to sign in to a WPA2 Enterprise network. Certificates are named by their fingerprints in the module's store. */
export type EapSettings = {
  /** Sent unencrypted. For PEAP it is the user name, if left out. */
  identity?: Uint8Array;
  /** Who must have signed the server's certificate. If left out: the one last set, or else any in the store. */
  ca?: Uint8Array;
  serverName?: Uint8Array;
} & ({ method: "peap"; username: Uint8Array; password: Uint8Array } | { method: "tls"; certificate: Uint8Array });

export async function configureEap(device: Device, eap: EapSettings, options: CallOptions): Promise<void> {
  const type = EAP_TYPE[eap.method];
  const inner = eap.method === "peap" ? EAP_TYPE.mschapv2 : EAP_TYPE.none;
  const identity = eap.identity ?? (eap.method === "peap" ? eap.username : NO_BYTES);
  await device.call("sme_set_eap_configuration", { outer_type: type, inner_type: inner, identity }, options);
  if (eap.ca) await device.call("sme_set_eap_type_ca_certificate", { type, fingerprint: eap.ca }, options);
  await device.call("sme_set_eap_type_server_common_name", { type, common_name: eap.serverName ?? NO_BYTES }, options);
  if (eap.method === "tls") {
    await device.call("sme_set_eap_type_user_certificate", { type, fingerprint: eap.certificate }, options);
  } else {
    await device.call("sme_set_eap_type_username", { type: inner, username: eap.username }, options);
    await device.call("sme_set_eap_type_password", { type: inner, password: eap.password }, options);
  }
}

/** Undoes an enterprise sign-in that was set up here, so that it cannot get in a password's way. */
export async function clearEap(device: Device, options: CallOptions): Promise<void> {
  if (!device.state.wifiExtras.usesEap) return;
  const none = { outer_type: EAP_TYPE.none, inner_type: EAP_TYPE.none, identity: NO_BYTES };
  await device.call("sme_set_eap_configuration", none, options);
}

/** The module's codes are the same as for a password, but the likely causes are not. */
export function explainEapFailure(error: unknown, { method }: EapSettings, lead: string): unknown {
  if (!isFailure(error, "refused")) return error;
  const [own, key] =
    method === "peap"
      ? ["the user name and password", "Give a user name."]
      : ["the client certificate", "Add the client certificate's private key. The module forgets it at every reset."];
  if (error.code === RESULT.invalid_configuration) return new Failure("refused", error.message, key, error.code);
  if (error.code !== RESULT.authentication_failure) return error;
  const advice = `Check ${own}, the CA certificate and the server name.`;
  return new Failure("refused", `${lead} The enterprise sign-in failed.`, advice, error.code);
}
