import type { CommandName } from "../../protocol/messages.ts";
import type { Subject } from "./subjects.ts";

/** A step of the user's own that cuts other jobs short. */
export interface Interruption {
  /** A job that depends on this cannot go on. A reset ends every job. */
  ends: Subject;
  because: string;
}

export const BY_RESET: Interruption = { ends: "boot", because: "you reset the module" };
export const BY_LEAVING: Interruption = { ends: "wifi", because: "you left the network" };
export const BY_RADIO_OFF: Interruption = { ends: "wifi", because: "you switched the radio off" };
export const BY_STOPPING: Interruption = { ends: "wifi", because: "you stopped the access point" };

export const INTERRUPTING_COMMANDS: Partial<Record<CommandName, Interruption>> = {
  system_reset: BY_RESET,
  sme_disconnect: BY_LEAVING,
  sme_wifi_off: BY_RADIO_OFF,
  sme_stop_ap_mode: BY_STOPPING,
};
