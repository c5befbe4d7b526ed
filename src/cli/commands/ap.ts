import { type Command, Option } from "commander";
import {
  type AccessPointSettings,
  checkedName,
  DEFAULT_CHANNEL,
  DEFAULT_LIMIT,
  passwordFor,
  SECURITY_NAMES,
  type Security,
  START_STAGES,
} from "../../device/access-point/settings.ts";
import { startAccessPoint } from "../../device/access-point/start.ts";
import { stopAccessPoint } from "../../device/access-point/stop.ts";
import { Failure } from "../../protocol/failure.ts";
import { utf8 } from "../../protocol/text.ts";
import { type PasswordOptions, passwordFrom, withPasswordOptions } from "../ask.ts";
import { withModule } from "../open-port.ts";
import { examples, type PortOptions, wholeNumber, withPortOptions } from "../options.ts";
import { print, say } from "../output.ts";

interface StartOptions extends PortOptions, PasswordOptions {
  ssid?: string;
  channel: number;
  security?: Security;
  hidden?: boolean;
  maxClients: number;
  isolate?: boolean;
  "11n": boolean;
  dhcp: boolean;
}

async function securityFrom(options: StartOptions): Promise<{ security: Security; password?: string }> {
  if (options.security === "open") {
    if (options.password === undefined && options.passwordFile === undefined) return { security: "open" };
    throw new Failure("input", "An open access point has no password.", "Leave out one of the two.");
  }
  const password = (await passwordFrom(options, "Password (none for an open network):")) ?? "";
  // An empty variable in a script must not open the network to everyone.
  const wantsOne =
    password !== "" || (options.password ?? options.passwordFile ?? process.env.WGM_PASSWORD) !== undefined;
  const security = options.security ?? (wantsOne ? "wpa2" : "open");
  return { security, password: passwordFor(security)(password, "The password") };
}

async function start(argument: string | undefined, options: StartOptions): Promise<void> {
  const name = argument ?? options.ssid;
  if (name === undefined || (options.ssid ?? name) !== name)
    throw new Failure("input", "Give the access point one name, such as: wgm ap start Bench");
  const { channel, hidden = false, dhcp } = options;
  const settings: AccessPointSettings = {
    ssid: checkedName(utf8(name), "The network name"),
    ...(await securityFrom(options)),
    channel,
    hidden,
    dhcp,
    limit: options.maxClients,
    isolated: options.isolate,
    wifiN: options["11n"],
  };
  await withModule(options, async (device, signal) => {
    const { security } = settings;
    const ip = await startAccessPoint(device, settings, { signal, progress: (stage) => say(START_STAGES[stage]) });
    print(
      options,
      { accessPoint: true, ssid: name, channel, security, hidden, dhcp, address: ip.address ?? null },
      `The access point ${name} (${SECURITY_NAMES[security]}) is on channel ${channel}, with address ${ip.address ?? "unknown"}.`,
    );
  });
}

function stop(options: PortOptions): Promise<void> {
  return withModule(options, async (device, signal) => {
    const stopped = await stopAccessPoint(device, undefined, { signal });
    print(
      options,
      { accessPoint: false, stopped },
      stopped ? "The access point is off." : "No access point was running.",
    );
  });
}

export function apCommand(program: Command): void {
  const example = "wgm ap start Bench --password gecko-demo --port sim";
  const ap = program
    .command("ap")
    .description("start or stop the module's own access point")
    .addHelpText("after", examples(example, "wgm ap stop --port sim"));
  withPasswordOptions(withPortOptions(ap.command("start")))
    .description("start an access point, leaving any network and switching the operating mode")
    .argument("[ssid]", "the network's name: 1 to 32 ASCII characters")
    .option("--ssid <name>", "the name, as an option")
    .option("--channel <number>", "1 to 13", wholeNumber(1, 13), DEFAULT_CHANNEL)
    .addOption(
      new Option("--security <kind>", "wpa2 if there is a password, else open").choices(Object.keys(SECURITY_NAMES)),
    )
    .option("--hidden", "leave the name out of the beacons")
    .option("--max-clients <number>", "1 to 10", wholeNumber(1, 10), DEFAULT_LIMIT)
    .option("--isolate", "keep clients from reaching each other")
    .option("--no-11n", "use only 802.11b and g")
    .option("--no-dhcp", "do not hand out addresses")
    .addHelpText("after", examples(example, "wgm ap start Kiosk --security open --channel 11 --isolate --port sim"))
    .action(start);
  withPortOptions(ap.command("stop"))
    .description("stop the access point or Wi-Fi Direct group, whoever started it")
    .addHelpText("after", examples("wgm ap stop --port sim"))
    .action(stop);
}
