import { RESULT } from "../../protocol/results.ts";
import { printable } from "../../protocol/text.ts";
import type { News } from "../news.ts";

export const NEEDS_SDK_12 = "This needs SDK 1.2, and this module's firmware is older.";

export interface FirmwareVersion {
  /** Such as `1.2 build 100`. */
  version: string;
  revision?: string;
  bootloader: number;
  hardware: number;
}

export interface IdentityState {
  model?: "WGM110" | "WF121";
  sdk?: "1.1" | "1.2";
  mac?: string;
  /** `config_set_mac` was used since the last boot, so a reset can change the MAC. */
  macIsTemporary?: boolean;
  /** Only a boot event carries it. */
  firmware?: FirmwareVersion;
  inBootloader?: boolean;
  powerState?: number;
  lastException?: { address: number; type: number };
}

/** What still holds after a restart. */
function lasting({ model, mac, macIsTemporary, lastException }: IdentityState): IdentityState {
  return { model, mac: macIsTemporary ? undefined : mac, lastException };
}

export function reduceIdentity(state: IdentityState, news: News): IdentityState {
  switch (news.name) {
    case "system_boot": {
      const { major, minor, build, revision, bootloader_version, hw } = news.fields;
      const version = `${major}.${minor} build ${build}`;
      const firmware = { version, revision: printable(revision), bootloader: bootloader_version, hardware: hw };
      const sdk = major > 1 || minor >= 2 ? "1.2" : "1.1";
      return { ...lasting(state), model: "WGM110", sdk, firmware, inBootloader: false, powerState: 0 };
    }
    case "wf121_boot": {
      const { major, minor, patch, build, bootloader_version, hw } = news.fields;
      const firmware = {
        version: `${major}.${minor}.${patch} build ${build}`,
        bootloader: bootloader_version,
        hardware: hw,
      };
      return { ...lasting(state), model: "WF121", firmware, inBootloader: false };
    }
    case "dfu_boot":
      return { ...lasting(state), inBootloader: true };
    case "util_itoa":
      return state.model === "WGM110" && !state.inBootloader
        ? state
        : { ...state, model: "WGM110", inBootloader: false };
    case "unreadable": {
      // Assumed: a WF121 has no class 13. A timeout means only that the command arrived damaged.
      const lacksUtil = news.command === "util_itoa" && news.result !== RESULT.timeout;
      return lacksUtil && !state.model && !state.inBootloader ? { ...state, model: "WF121" } : state;
    }
    case "endpoint_status": {
      const sdk = news.fields.flags === undefined ? "1.1" : "1.2";
      return state.sdk === sdk || state.model !== "WGM110" ? state : { ...state, sdk };
    }
    case "config_mac_address":
      return { ...state, mac: news.fields.mac };
    case "config_set_mac":
      return { ...state, macIsTemporary: true };
    case "system_power_saving_state":
      return { ...state, powerState: news.fields.state };
    case "system_sw_exception":
      return { ...state, lastException: news.fields };
    default:
      return state;
  }
}
