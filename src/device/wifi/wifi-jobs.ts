import { NO_BYTES } from "../../protocol/bytes.ts";
import { hexBytes, integer, mustBe, type Reader } from "../../protocol/readers.ts";
import { HOUR_MS } from "../../protocol/units.ts";
import { jobsOf } from "../jobs/declare.ts";
import { argument, form, NO_INPUT, option, optionalArgument, optionOr } from "../jobs/fields.ts";
import { BY_LEAVING, BY_RADIO_OFF } from "../jobs/interruptions.ts";
import { ALL_CHANNELS, readChannels } from "./channels.ts";
import { stopsOwnNetwork, takesRadio } from "./interruptions.ts";
import * as joining from "./join.ts";
import { JOIN_FORM } from "./join-form.ts";
import * as leaving from "./leave.ts";
import * as radio from "./radio.ts";
import * as scanning from "./scan.ts";
import * as settings from "./scan-settings.ts";
import * as strength from "./signal.ts";
import { parseSsid } from "./ssid.ts";
import * as stopping from "./stop-wps.ts";
import * as wps from "./wps.ts";

const job = jobsOf("wifi");
const JOINED = ["wifi join Guest"];

const someChannels: Reader<number[]> = (text, label) => {
  const channels = text.trim() === "all" ? [...ALL_CHANNELS] : readChannels(text, label);
  return channels.length > 0 ? channels : mustBe(label, "numbers from 1 to 13, such as 1,6,11");
};

export const scan = job(scanning.scan, {
  help: "List the networks in range, strongest first.",
  words: "wifi scan search find ssid hidden",
  needs: "sync",
  dependsOn: ["boot", "wifi", "scan"],
  hazard: null,
  needsRadio: true,
  subcommand: {
    path: "wifi scan",
    input: form({
      ssid: option("name", parseSsid, "ask for this name, which makes a hidden network answer"),
      channels: option("list", someChannels, "only these channels, such as 1,6,11"),
    }),
    examples: ["", "--channels 1,6,11 --json"],
  },
});

export const join = job(joining.join, {
  help: "Join a network, and wait for an address.",
  words: "wifi connect associate password wpa2 enterprise eap peap 802.1x",
  needs: "sync",
  dependsOn: ["boot", "wifi"],
  hazard: stopsOwnNetwork,
  needsRadio: true,
  subcommand: {
    path: "wifi join",
    input: JOIN_FORM,
    examples: ["Workshop --password gecko-demo", "--bssid 02:1a:11:00:00:02 --password gecko-demo"],
  },
});

export const joinByWps = job(wps.joinByWps, {
  help: "Join a network with the router's WPS button. Press the button within two minutes.",
  words: "wifi wps push button pbc pair",
  needs: "sync",
  dependsOn: ["boot", "wifi"],
  hazard: takesRadio,
  needsRadio: true,
  // A module that `--port sim` starts has no router whose button could be pressed.
  subcommand: { path: "wifi wps", input: NO_INPUT, examples: [""], after: [] },
});

export const stopWps = job(stopping.stopWps, {
  help: "Stop waiting for a router's WPS button.",
  words: "wifi cancel",
  needs: "sync",
  dependsOn: ["boot", "wifi"],
  hazard: null,
  subcommand: { partOf: "wifi leave" },
});

export const leave = job(leaving.leave, {
  help: "Leave the network. This also stops a join or WPS that is still running.",
  words: "wifi disconnect",
  needs: "sync",
  dependsOn: ["boot", "wifi"],
  hazard: null,
  needsRadio: true,
  interrupts: () => BY_LEAVING,
  subcommand: { path: "wifi leave", input: NO_INPUT, examples: [""] },
});

export const turnRadioOff = job(radio.turnRadioOff, {
  help: "Switch the radio off. A running access point is stopped first.",
  words: "wifi disable airplane",
  needs: "sync",
  dependsOn: ["boot", "wifi"],
  hazard: stopsOwnNetwork,
  needsRadio: true,
  interrupts: () => BY_RADIO_OFF,
  subcommand: { path: "wifi off", input: NO_INPUT, examples: [""] },
});

export const readSignal = job(strength.readSignal, {
  help: "Measure the signal strength of the joined network.",
  words: "wifi rssi dbm quality reception",
  needs: "identity",
  dependsOn: ["boot", "wifi"],
  hazard: null,
  subcommand: { path: "wifi signal", input: NO_INPUT, examples: [""], after: JOINED },
});

export const watchSignal = job(strength.watchSignal, {
  help: "Follow the signal strength over time.",
  words: "wifi rssi monitor antenna graph",
  needs: "identity",
  dependsOn: ["boot", "wifi"],
  hazard: null,
  subcommand: {
    path: "wifi watch",
    input: form(
      { every: optionOr("1000", "ms", integer(0, HOUR_MS), "the pause between two readings") },
      ({ every }) => ({ everyMs: every }),
    ),
    examples: ["--for 5"],
    after: JOINED,
    untilStopped: true,
  },
});

export const setScanChannels = job(settings.setScanChannels, {
  help: "Limit the channels that the module searches. A later join lifts the limit if it does not find its network.",
  words: "wifi scan region country",
  needs: "identity",
  dependsOn: ["boot", "scan"],
  hazard: null,
  subcommand: {
    path: "wifi channels",
    input: form({ list: argument(someChannels, "such as 1,6,11 or 1-11, or all") }, ({ list }) => list),
    examples: ["1-11", "all"],
  },
});

export const rankNetworks = job(settings.rankNetworks, {
  help: "Have the module sort its last scan by signal strength.",
  words: "wifi strongest best rssi",
  needs: "identity",
  dependsOn: ["boot", "wifi", "scan"],
  hazard: null,
  subcommand: {
    path: "wifi rank",
    input: form({ count: optionOr("3", "number", integer(1, 40), "how many networks to list") }, ({ count }) => count),
    examples: ["--count 5"],
    after: ["wifi scan"],
  },
});

export const addScanFilter = job(settings.addScanFilter, {
  help: "Have scans report the beacons that contain an element. This needs SDK 1.2.",
  words: "wifi filter vendor information ie",
  needs: "sync",
  dependsOn: ["boot", "scan"],
  hazard: null,
  subcommand: {
    path: "wifi filter add",
    input: form(
      {
        element: argument(integer(0, 255), "the element's ID; 221 is a vendor element"),
        start: optionalArgument(hexBytes(0, 7), "the bytes that the element must start with, in hex"),
      },
      ({ element, start = NO_BYTES }) => ({ ie_id: element, ie_data: start }),
    ),
    examples: ["221 021a11"],
  },
});

export const removeScanFilter = job(settings.removeScanFilter, {
  help: "Remove a beacon filter.",
  words: "wifi scan delete",
  needs: "sync",
  dependsOn: ["boot", "scan"],
  hazard: null,
  subcommand: {
    path: "wifi filter remove",
    input: form({ index: argument(integer(0, 255), 'as "wgm wifi filter add" printed it') }, ({ index }) => index),
    examples: ["0"],
    after: ["wifi filter add 221"],
  },
});
