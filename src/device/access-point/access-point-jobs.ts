import { Failure } from "../../protocol/failure.ts";
import { integer, ipv4Address, macAddress } from "../../protocol/readers.ts";
import { subnetMask } from "../ip/static-address.ts";
import { jobsOf } from "../jobs/declare.ts";
import { argument, flag, form, NO_INPUT, optionalArgument, optionOr, restArguments } from "../jobs/fields.ts";
import { BY_STOPPING } from "../jobs/interruptions.ts";
import { stopsOwnNetwork, takesRadio } from "../wifi/interruptions.ts";
import * as clients from "./clients.ts";
import * as dhcp from "./dhcp.ts";
import { DEFAULT_GROUP_NAME, readName } from "./settings.ts";
import * as starting from "./start.ts";
import { channelOption, START_FORM } from "./start-form.ts";
import * as stopping from "./stop.ts";

const job = jobsOf("access-point");
const groupJob = jobsOf("wifi");
const STARTED = ["ap start Bench --password gecko-demo"];

export const startAccessPoint = job(starting.startAccessPoint, {
  help: "Start an access point. The module leaves any network first, and changes its operating mode.",
  words: "ap hotspot softap qr code",
  needs: "sync",
  dependsOn: ["boot", "wifi"],
  hazard: takesRadio,
  needsRadio: true,
  subcommand: {
    path: "ap start",
    input: START_FORM,
    examples: ["Bench --password gecko-demo", "Kiosk --security open --channel 11 --isolate --qr"],
  },
});

export const stopAccessPoint = job(stopping.stopAccessPoint, {
  help: "Stop the access point or Wi-Fi Direct group, whoever started it.",
  words: "ap hotspot softap off",
  needs: "sync",
  dependsOn: ["boot", "wifi"],
  hazard: stopsOwnNetwork,
  needsRadio: true,
  interrupts: () => BY_STOPPING,
  subcommand: { path: "ap stop", input: NO_INPUT, examples: [""] },
});

export const listClients = job(clients.listClients, {
  help: "List the clients of the access point or Wi-Fi Direct group, with their addresses.",
  words: "ap stations dhcp leases connected devices",
  needs: "identity",
  dependsOn: ["boot", "wifi", "clients"],
  hazard: null,
  subcommand: { path: "ap clients", input: NO_INPUT, examples: [""], after: STARTED },
});

export const disconnectClient = job(clients.disconnectClient, {
  help: "Disconnect one client. It can join again.",
  words: "ap kick remove station",
  needs: "identity",
  dependsOn: ["boot", "wifi", "clients"],
  hazard: (mac) => ({
    title: "Disconnect this client?",
    body: `${mac} loses its connections. It can join again.`,
    action: "Disconnect",
    mild: true,
  }),
  subcommand: {
    path: "ap disconnect",
    input: form({ client: argument(macAddress, "the client's MAC address") }, ({ client }) => client),
    examples: ["02:c1:00:00:00:01"],
    after: STARTED,
  },
});

export const configurePool = job(dhcp.configurePool, {
  help: "Set the addresses that the DHCP server hands out.",
  words: "ap dhcp pool range lease subnet gateway",
  needs: "identity",
  dependsOn: ["pool"],
  hazard: null,
  subcommand: {
    path: "ap pool",
    input: form(
      {
        address: argument(ipv4Address, "the first address; the pool runs to the end of its subnet"),
        mask: optionOr("255.255.255.0", "mask", subnetMask, "the subnet mask, with dots or as a length"),
        lease: optionOr("86400", "seconds", integer(1, 2 ** 32 - 1), "how long a client may keep its address"),
        noRouting: flag("do not offer the module as gateway and DNS server"),
      },
      ({ address, mask, lease, noRouting }) => ({ first: address, mask, leaseSeconds: lease, routing: !noRouting }),
    ),
    examples: ["192.168.1.100 --lease 3600"],
  },
});

export const startGroup = groupJob(starting.startGroup, {
  help: "Start a Wi-Fi Direct group. Each client that asks to join must then be accepted.",
  words: "wifi direct p2p peer owner",
  needs: "sync",
  dependsOn: ["boot", "wifi"],
  hazard: takesRadio,
  needsRadio: true,
  subcommand: {
    path: "wifi direct",
    input: form(
      { name: optionalArgument(readName, `the group's name (default: ${DEFAULT_GROUP_NAME})`), channel: channelOption },
      ({ name = readName(DEFAULT_GROUP_NAME, "The name"), channel }) => ({ ssid: name, channel }),
    ),
    examples: ["", "DIRECT-WG-Bench --channel 11"],
  },
});

export const acceptClient = groupJob(clients.acceptClient, {
  help: "Accept a client that has asked to join the Wi-Fi Direct group.",
  words: "p2p allow pair",
  needs: "identity",
  dependsOn: ["boot", "wifi", "clients"],
  hazard: null,
  subcommand: { partOf: "wifi accept" },
});

export const acceptClients = groupJob(clients.acceptClients, {
  help: "Wait for requests to join the Wi-Fi Direct group, and accept the chosen clients.",
  words: "p2p allow pair",
  needs: "sync",
  dependsOn: ["boot", "wifi", "clients"],
  hazard: null,
  subcommand: {
    path: "wifi accept",
    input: form(
      {
        clients: restArguments(macAddress, "the MAC addresses to accept; other requests are only printed"),
        all: flag("accept every client that asks"),
      },
      ({ clients, all }) => {
        if (all && clients.length > 0) throw new Failure("input", "Give MAC addresses or --all, not both.");
        return { macs: all ? ("all" as const) : clients };
      },
    ),
    examples: ["02:c1:00:00:00:01 --for 30", "--all --for 30"],
    after: ["wifi direct"],
    untilStopped: true,
  },
});
