import { parseSsid } from "../../../device/wifi/ssid.ts";
import { readUint } from "../../../protocol/bytes.ts";
import { OPERATING_MODE } from "../../../protocol/enums.ts";
import { text } from "../../profile/fields.ts";
import type { FilledField } from "./test-kind.ts";

export const ssid = text(256).describe("The network's name.");
export const NETWORK_NAME: FilledField = { kind: "shown", read: parseSsid };

export function isClientMode(stored: Uint8Array | undefined): boolean {
  return stored === undefined || readUint(stored) === OPERATING_MODE.client;
}
