import type { Mirror } from "../../device/mirror.ts";
import { storedMode } from "../../device/wifi/status.ts";
import { OPERATING_MODE, PS_KEY } from "../../protocol/enums.ts";
import { nameOf } from "../../protocol/field.ts";
import type { Message } from "../../protocol/messages.ts";
import { errorCodeOf, explainResult, RESULT } from "../../protocol/results.ts";
import type { Traffic } from "../../protocol/traffic.ts";
import { type Check, lasting, quote, symptom } from "./check.ts";

export const WEAK_DBM = -80;
/** A DHCP server that works answers well within this. */
export const DHCP_PATIENCE_MS = 8000;
const SUSPECT_RETRIES = 3;
const PASSWORD_CODES = [RESULT.authentication_failure, RESULT.invalid_password];

/** The code with which a join or a connection ended. */
function endingOf(message: Message): number | undefined {
  return /^sme_(connect_|disconnected|set_password)/.test(message.name) ? errorCodeOf(message) : undefined;
}

function isOnNetwork(_message: Message, { connection }: Mirror): boolean {
  return connection.status === "connected";
}

function modeCheck(): Check {
  const finding = {
    id: "wrong-operating-mode",
    layer: "wifi",
    severity: "problem",
    advice:
      "Set the right operating mode, and switch the radio off and on: a mode takes effect only when the radio starts.",
  } as const;
  const refused = symptom({
    // Stopping is also tried as a precaution, where nothing may be running.
    raisedBy: (message) => errorCodeOf(message) === RESULT.wrong_operating_mode && !message.name.startsWith("sme_stop"),
    clearedBy: (message, mirror) =>
      isOnNetwork(message, mirror) ||
      message.name === "sme_ap_mode_started" ||
      message.name === "sme_p2p_group_started",
    finding: (message) => ({ ...finding, title: `The radio is in the wrong operating mode for ${message.name}.` }),
  });
  return {
    see: refused.see,
    conclude(mirror) {
      const mode = storedMode(mirror) ?? OPERATING_MODE.client;
      const keys = mirror.storedKeys.keys ?? {};
      const name = nameOf(OPERATING_MODE, mode);
      const stored = { text: `Stored key ${PS_KEY.module_service} holds mode ${mode}${name ? ` (${name})` : ""}.` };
      const seen = refused.conclude(mirror);
      if (seen) return { ...seen, evidence: [...seen.evidence, ...(storedMode(mirror) === undefined ? [] : [stored])] };
      if (!name) return { ...finding, title: "The stored operating mode is not a valid mode.", evidence: [stored] };
      if (name === "client" || !keys[PS_KEY.client_ssid] || keys[PS_KEY.ap_ssid] || mirror.radio.accessPoint)
        return undefined;
      const evidence = [stored, { text: "A network to join is stored, and no name for an access point." }];
      return {
        ...finding,
        severity: "warning",
        title: "The module is set up to join a network, but its mode is not client.",
        evidence,
      };
    },
  };
}

function signalCheck(): Check {
  let last: { traffic: Traffic; rssi: number } | undefined;
  return {
    see(traffic, { connection }) {
      const { message } = traffic;
      const isOurs =
        message?.name === "sme_signal_quality" ||
        (message?.name === "sme_scan_result" && message.fields.bssid === connection.bssid);
      if (isOurs) last = { traffic, rssi: message.fields.rssi };
      else if (message?.kind === "command" && message.name.startsWith("sme_connect")) last = undefined;
    },
    conclude() {
      if (!last || last.rssi > WEAK_DBM) return undefined;
      const advice =
        "Move the unit or the access point, and keep metal away from the antenna. If every network is weak, check the antenna.";
      return {
        id: "weak-signal",
        layer: "wifi",
        severity: "problem",
        title: `The signal is weak: ${last.rssi} dBm.`,
        evidence: [quote(last.traffic)],
        advice,
      };
    },
  };
}

function dhcpCheck(): Check {
  let since: Traffic | undefined;
  let stalled: { since: Traffic; ms: number } | undefined;
  return {
    see(traffic, { connection, ip }) {
      const waited = (traffic.at ?? 0) - (since?.at ?? Number.POSITIVE_INFINITY);
      if (since && waited >= DHCP_PATIENCE_MS && ip.dhcp !== false) stalled = { since, ms: waited };
      if (connection.status === "connected") stalled = undefined;
      since = connection.status === "associated" ? (since ?? traffic) : undefined;
    },
    conclude() {
      if (!stalled) return undefined;
      const evidence = [
        quote(stalled.since),
        { text: `${Math.round(stalled.ms / 1000)} s later there was still no address.` },
      ];
      const advice =
        "Check that the network's DHCP server runs, has addresses left and does not filter this MAC, or give the module a fixed address.";
      return {
        id: "no-dhcp-lease",
        layer: "address",
        severity: "problem",
        title: "The network lets the module in, but gives it no address.",
        evidence,
        advice,
      };
    },
  };
}

export function wifiChecks(): Check[] {
  const named = [...PASSWORD_CODES, RESULT.ap_not_in_scanlist, RESULT.wrong_operating_mode];
  const problem = { layer: "wifi", severity: "problem" } as const;
  return lasting(
    "boot",
    symptom({
      raisedBy: (message) => message.name.startsWith("sme_wifi_is") && errorCodeOf(message) !== undefined,
      clearedBy: ({ name }) => name === "sme_wifi_is_on",
      finding: {
        ...problem,
        id: "radio-failure",
        title: "The radio does not start, or has shut itself down.",
        advice: "Check the power supply under load. If that is sound, the module is faulty.",
      },
    }),
    modeCheck(),
    symptom({
      raisedBy: (message) => message.name === "sme_scanned" && message.fields.status !== 0,
      clearedBy: ({ name }) => name === "sme_scanned",
      finding: {
        ...problem,
        id: "scan-failure",
        title: "The module cannot scan for networks.",
        advice: "Switch the radio off and on, and scan again. If it still fails, check the power supply under load.",
      },
    }),
    symptom({
      raisedBy: (message, _, { connection }) =>
        PASSWORD_CODES.includes(endingOf(message) ?? 0) ||
        (message.name === "sme_connect_retry" && (connection.retries ?? 0) >= SUSPECT_RETRIES),
      clearedBy: (message, mirror) =>
        mirror.connection.status === "associated" ||
        isOnNetwork(message, mirror) ||
        endingOf(message) === RESULT.ap_not_in_scanlist,
      finding: {
        ...problem,
        id: "wrong-password",
        title: "The network does not accept the password.",
        advice:
          "Check the password, with its case and any spaces. For an enterprise network, check the user name and certificates.",
      },
    }),
    symptom({
      raisedBy: (message) => endingOf(message) === RESULT.ap_not_in_scanlist,
      clearedBy: ({ name }, { connection }) =>
        name === "sme_connect_retry" || connection.status === "associated" || connection.status === "connected",
      finding: {
        ...problem,
        id: "network-absent",
        title: "The network was not found.",
        advice: explainResult(RESULT.ap_not_in_scanlist).advice,
      },
    }),
    signalCheck(),
    symptom({
      raisedBy: (message) =>
        message.kind === "event" && !named.includes(endingOf(message) ?? RESULT.ap_not_in_scanlist),
      clearedBy: isOnNetwork,
      finding: (message) => {
        const { meaning, advice } = explainResult(endingOf(message) as number);
        return {
          ...problem,
          id: "network-lost",
          title: `The module is off its network. ${meaning}`,
          advice: `${advice} An access point that throws it out at once may filter MAC addresses.`,
        };
      },
    }),
    dhcpCheck(),
  );
}
