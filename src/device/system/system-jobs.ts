import { PS_KEY } from "../../protocol/enums.ts";
import { formatPsValue } from "../../protocol/ps-keys.ts";
import { integer } from "../../protocol/readers.ts";
import { jobsOf } from "../jobs/declare.ts";
import { argument, form, NO_INPUT } from "../jobs/fields.ts";
import { BY_RESET } from "../jobs/interruptions.ts";
import * as hello from "./hello.ts";
import * as mac from "./mac.ts";
import * as power from "./power.ts";
import * as restart from "./reset.ts";

const job = jobsOf("system");
const MAC = form({ mac: argument(mac.ownMac, "such as 02:00:00:00:00:2a") }, ({ mac }) => mac);

export const reset = job(restart.reset, {
  help: "Restart the module.",
  words: "reset reboot power cycle",
  needs: "identity",
  dependsOn: ["boot"],
  hazard: () => ({
    title: "Reset the module?",
    body: "The module leaves its network and closes its sockets. Private keys and all else in RAM are lost, with any evidence of a fault.",
    action: "Reset",
  }),
  interrupts: () => BY_RESET,
  subcommand: { path: "system reset", input: NO_INPUT, examples: ["--yes"] },
});

export const sayHello = job(hello.sayHello, {
  help: "Check that the module answers, and measure how long it takes.",
  words: "hello ping alive latency",
  needs: "identity",
  dependsOn: ["boot"],
  hazard: null,
  subcommand: { path: "system hello", input: NO_INPUT, examples: [""] },
});

export const setTemporaryMac = job(mac.setTemporaryMac, {
  help: "Use another MAC address from the next start of the radio until a reset.",
  words: "mac spoof hardware address",
  needs: "sync",
  dependsOn: ["boot", "system"],
  hazard: null,
  subcommand: { path: "system mac set", input: MAC, examples: ["02:00:00:00:00:2a"] },
});

export const storeMac = job(mac.storeMac, {
  help: "Store another MAC address for good.",
  words: "mac permanent hardware address",
  needs: "identity",
  dependsOn: ["storedKeys"],
  hazard(wanted, { storedKeys }) {
    const key = storedKeys.keys?.[PS_KEY.mac];
    const stored = key ? formatPsValue(PS_KEY.mac, key) : "the module's own MAC";
    const body = `This overwrites ${stored} with ${wanted}. Write the old one down, because the module keeps no copy.`;
    return { title: "Replace the stored MAC?", body, action: "Replace" };
  },
  overwrites: true,
  subcommand: { path: "system mac store", input: MAC, examples: ["02:00:00:00:00:2a --yes"] },
});

export const limitPowerSaving = job(power.limitPowerSaving, {
  help: "Set the deepest power-saving state that the module may enter.",
  words: "power sleep battery current",
  needs: "sync",
  dependsOn: ["boot", "system"],
  hazard(state) {
    const body = `In state ${state} the module switches its UART off, and stops answering this console. ${power.WAY_BACK}`;
    return state >= power.FIRST_DEEP_STATE && { title: "Let the module sleep?", body, action: "Sleep" };
  },
  subcommand: {
    path: "system power",
    input: form(
      { state: argument(integer(0, 4), "0 is always awake; 1 and 2 save Wi-Fi power; in 3 and 4 it sleeps") },
      ({ state }) => state,
    ),
    examples: ["1"],
  },
});

export const keepAwake = job(power.keepAwake, {
  help: "Catch a sleeping module when a pin wakes it, and keep it awake.",
  words: "power wake up asleep",
  needs: "port",
  dependsOn: ["boot", "system"],
  hazard: null,
  subcommand: { path: "system wake", input: NO_INPUT, examples: [""] },
});
