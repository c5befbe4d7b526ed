import { AP_SECURITY } from "../../protocol/enums.ts";
import { RESULT } from "../../protocol/results.ts";
import { fitsSecurity } from "../../protocol/wifi-rules.ts";
import { refuse } from "../handlers.ts";

/** Refuses what can be neither a WPA passphrase or hash nor a WEP key. An empty password clears the old one. */
export function checkedPassword(bytes: Uint8Array): string {
  const password = String.fromCharCode(...bytes);
  const fits = [AP_SECURITY.wpa2, AP_SECURITY.wep].some((security) => fitsSecurity(password, security));
  return fits || password === "" ? password : refuse(RESULT.invalid_param);
}
