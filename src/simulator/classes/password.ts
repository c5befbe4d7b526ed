import { RESULT } from "../../protocol/results.ts";
import { refuse } from "../handlers.ts";

/** Refuses what can be neither a WPA passphrase or hash nor a WEP key. An empty password clears the old one. */
export function checkedPassword(bytes: Uint8Array): string {
  const password = String.fromCharCode(...bytes);
  return /^([ -~]{5}|[ -~]{8,63}|[0-9a-f]{64}|)$/i.test(password) ? password : refuse(RESULT.invalid_param);
}
