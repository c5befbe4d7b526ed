import { type Command, Option } from "commander";
import { VERDICTS } from "../../provisioning/ledger/facts.ts";
import { RESERVE_LIMIT } from "../../provisioning/ledger/ledger.ts";
import { OUTCOMES } from "../../provisioning/records/record.ts";
import { baudOption, collect, examples, replaceOption, wholeNumber } from "../options.ts";
import { encodingOption, withRangeOptions, withTokenOptions } from "../station/options.ts";
import { identityCommands } from "./provision-identity.ts";

const HELP = `
The roster is --roster, or --range, or the file that the profile names, or else a shared ledger's newest. --ledger is a
folder, or the address of "wgm ledger": use the same one for every run of a product, since it is what keeps serials
unique. Only simulated units and dry runs need none.
A secret that the profile writes as \${secret:NAME} comes from the environment variable NAME, or is asked for.

Exit status: 0 every unit passed; 1 one did not, or the ledger failed; 2 bad usage or input; 3 a port had no module.`;

function ledgerOption(): Option {
  return new Option("--ledger <folder|url>", "the folder of claims and records, or a shared ledger").env("WGM_LEDGER");
}

function portsOption(): Option {
  const help = "a serial path, tcp://host:port, or sim; give it once for each port (env: WGM_PORT)";
  return new Option("--port <port>", help).argParser(collect);
}

function queueOption(): Option {
  return new Option("--queue <folder>", "this station's copy of a shared ledger; under ~/.wgm if left out").env(
    "WGM_QUEUE",
  );
}

function operatorOption(): Option {
  return new Option("--operator <name>", "who is at the station; your login name if left out").env("WGM_OPERATOR");
}

function labelsOption(): Option {
  return new Option("--labels <file|tcp://host:port>", "where to send each label, as ZPL; a file is added to");
}

function ledgerCommand(provision: Command, name: string, example: string, description: string): Command {
  const command = provision
    .command(name)
    .description(description)
    .addHelpText("after", examples(`wgm provision ${name} ${example}`))
    .addOption(ledgerOption().makeOptionMandatory());
  return withTokenOptions(command).option("--json", "print one JSON object a line");
}

const ledgerCommands = (): Promise<typeof import("../station/ledger-commands.ts")> =>
  import("../station/ledger-commands.ts");

export function provisionCommand(program: Command): void {
  const provision = program
    .command("provision")
    .description("program, test and record units at a factory station")
    .enablePositionalOptions()
    .argument("[profile]", "the profile, in YAML or JSON")
    .option("--product <name>", "run what a shared ledger has approved for this product, in place of a profile")
    .option("--roster-name <name>", "stay on this roster of the product; one after the other if left out")
    .option("--key-folder <folder>", "where this station keeps the product's files that hold private keys")
    .addOption(portsOption())
    .option("--socket <name=port>", "a port, with the name that it has on the fixture and in records", collect)
    .addOption(baudOption().default(115200))
    .option("--rtscts", "use hardware flow control")
    .option("--roster <file>", "the table of serials, MACs and other columns");
  withTokenOptions(withRangeOptions(provision).addOption(ledgerOption()))
    .option("--new-ledger", "start the folder's ledger although another of that name has this roster's units")
    .addOption(queueOption())
    .option(
      "--reserve <rows>",
      "how many of a shared ledger's rows to hold for an outage",
      wholeNumber(0, RESERVE_LIMIT),
    )
    .addOption(operatorOption())
    .option(
      "--station <name>",
      "this station's name in records; the host name if left out, and always its token's in a shared ledger",
    )
    .option("--check", "only check the profile, its files and the roster")
    .option("--dry-run", "show what would change on each unit, and change nothing")
    .option("--watch", "go on with each unit that is plugged in, until the roster is done or Ctrl-C")
    .option("--scan", "take each unit's serial from a line on stdin, as a barcode scanner types it")
    .option("--program <name=path>", "allow this program as a test or as the signer; give it once for each", collect)
    .option("--on-result <path>", "run this program for each result, with the record on its stdin and no shell")
    .addOption(labelsOption())
    .option("--yes", "do not ask before writing to units")
    .option("--json", "print each attempt's record as one line of JSON")
    .addHelpText("after", HELP)
    .addHelpText(
      "after",
      examples(
        "wgm provision examples/station/profile.yaml --port sim --port sim --yes",
        "wgm provision product.yaml --roster units.csv --ledger line1 --port /dev/ttyUSB0 --dry-run",
        "wgm provision product.yaml --roster units.csv --ledger line1 --operator Ada --port /dev/ttyUSB0 --port /dev/ttyUSB1 --watch",
        "wgm provision --product Thermostat --ledger https://ledger.example:8111 --token-file station.token --port /dev/ttyUSB0 --watch",
        "wgm provision records --ledger line1 --search SN0042",
        "wgm provision settle SN0042 release --ledger line1",
      ),
    )
    .action(async (profile, options) => (await import("../station/provision.ts")).provision(profile, options));

  ledgerCommand(
    provision,
    "convert",
    "product.yaml product-v2.yaml --ledger line1 --product Sensor",
    "write a profile of version 1 as version 2, which names its product and its ledger",
  )
    .argument("<profile>", "the profile of version 1")
    .argument("<file>", "the file to write; - is stdout")
    .addOption(replaceOption())
    .addOption(encodingOption())
    .option("--product <name>", "the product's name in records; the profile's name if left out")
    .option("--new-ledger", "start a ledger in the folder, if it has none")
    .addHelpText("after", "\n--ledger also takes a ledger's id, such as L-3f9a12bc.")
    .action(async (profile, file, options) => (await import("../station/convert.ts")).convert(profile, file, options));

  ledgerCommand(
    provision,
    "records",
    "--ledger line1 --outcome fail --csv",
    "list, search and export the records, newest first",
  )
    .option("--search <text>", "only those with this serial, MAC, operator, station, date or failure")
    .addOption(new Option("--outcome <outcome>", "only those with this outcome").choices(OUTCOMES))
    .option("--limit <count>", "at most so many", wholeNumber(1, 1e9))
    .addOption(new Option("--csv", "print CSV that is safe in a spreadsheet").conflicts("json"))
    .addOption(new Option("--failures", "count the commonest failures instead").conflicts("csv"))
    .action(async (options) => (await ledgerCommands()).printRecords(options));

  ledgerCommand(
    provision,
    "capture",
    "951001270af06155e92093a292defe7d failed.pcapng --ledger line1",
    "save the redacted capture of an attempt that did not pass",
  )
    .argument("<id>", "the record's id")
    .argument("<file>", "the .pcapng file to write")
    .addOption(replaceOption())
    .action(async (id, file, options) => (await ledgerCommands()).saveCapture(id, file, options));

  identityCommands((...declared) => ledgerCommand(provision, ...declared), operatorOption);

  ledgerCommand(
    provision,
    "figures",
    "--ledger line1 --search 2026-03",
    "print the mean and Cpk of each measurement, by station and socket",
  )
    .option("--search <text>", "only the records with this serial, MAC, operator, station or date")
    .action(async (options) => (await ledgerCommands()).printFigures(options));

  ledgerCommand(
    provision,
    "reprint",
    'SN0042 product.yaml --ledger line1 --labels tcp://printer.example:9100 --reason "torn"',
    "print the label of a unit that has passed again, and record that",
  )
    .argument("<serial>")
    .argument("[profile]", "the profile with the label")
    .addOption(encodingOption())
    .option("--product <name>", "take the label from a shared ledger's product, in place of a profile")
    .addOption(labelsOption().makeOptionMandatory())
    .requiredOption("--reason <text>", "why it is printed again")
    .addOption(operatorOption())
    .addOption(queueOption())
    .action(async (serial, profile, options) =>
      (await import("../station/reprint.ts")).reprint(serial, profile, options),
    );

  provision
    .command("sockets")
    .description("find out which port is which socket, and print the options that say so")
    .addOption(portsOption())
    .addOption(baudOption().default(115200))
    .option("--rtscts", "use hardware flow control")
    .option("--json", "print one JSON object a line")
    .addHelpText("after", examples("wgm provision sockets --port /dev/ttyUSB0 --port /dev/ttyUSB1"))
    .action(async (options) => (await import("../station/sockets.ts")).printSockets(options));

  ledgerCommand(provision, "id", "--ledger line1", "print the ledger's id, which a profile of version 2 names")
    .option("--new-ledger", "start a ledger in the folder, if it has none")
    .action(async (options) => (await import("../station/ledger-id.ts")).printLedgerId(options));

  ledgerCommand(provision, "accept", "--ledger line1", "go on with a folder's ledger that is a copy, or was imported")
    .option("--yes", "do not ask")
    .action(async (options) => (await import("../station/accept-folder.ts")).acceptFolder(options));

  ledgerCommand(provision, "claims", "--ledger line1", "list the claims in doubt")
    .option("--all", "list the others too")
    .action(async (options) => (await ledgerCommands()).printClaims(options));

  ledgerCommand(provision, "settle", "SN0042 scrap --ledger line1", "say what is to become of a claim")
    .argument("<serial>")
    .addArgument(
      provision
        .createArgument("<verdict>", "give the row out again, never again, or to the next unit with its MAC")
        .choices(VERDICTS),
    )
    .addOption(operatorOption())
    .option("--yes", "do not ask")
    .action(async (serial, verdict, options) => (await ledgerCommands()).settle(serial, verdict, options));

  ledgerCommand(
    provision,
    "send",
    "--ledger https://ledger.example:8111 --give-back",
    "send queued records to a shared ledger",
  )
    .addOption(queueOption())
    .option("--give-back", "also free this station's reserved rows")
    .action(async (options) => (await import("../station/queue.ts")).sendQueue(options));
}
