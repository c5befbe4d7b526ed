import { type Command, Option } from "commander";
import { Failure } from "../../protocol/failure.ts";
import { DEFAULT_DATA } from "../ledger/default-data.ts";
import { collect, examples, replaceOption } from "../options.ts";
import { withRangeOptions, withTokenOptions } from "../station/options.ts";

const HELP = `
The first start prints the admin's token, once. The subcommands call a ledger that is running: give them its address with
--ledger or WGM_LEDGER, and a token with --token-file or WGM_TOKEN. "line" and "unit" also read a station's own
ledger: give --ledger its folder.`;

function subcommand(parent: Command, name: string, description: string, ...lines: string[]): Command {
  const command = parent
    .command(name)
    .description(description)
    .addHelpText("after", examples(...lines.map((line) => `wgm ledger ${line}`)))
    .addOption(new Option("--ledger <url>", "the ledger's address").env("WGM_LEDGER").default("http://127.0.0.1:8111"));
  return withTokenOptions(command).option("--json", "print one JSON object a line");
}

const admin = (): Promise<typeof import("../ledger/admin.ts")> => import("../ledger/admin.ts");
const contents = (): Promise<typeof import("../ledger/contents.ts")> => import("../ledger/contents.ts");
const reports = (): Promise<typeof import("../ledger/reports.ts")> => import("../ledger/reports.ts");

const products = (): Promise<typeof import("../ledger/products.ts")> => import("../ledger/products.ts");

function replacesOption(): Option {
  return new Option("--replaces <roster>", "retire this roster, which the new one corrects");
}

function productCommands(ledger: Command): void {
  const publish = subcommand(
    ledger,
    "publish",
    "approve a product's profile and files, and add a roster to it; secrets are checked and never sent",
    "publish thermostat.yaml --roster lot7.csv",
    "publish thermostat.yaml --roster lot7-corrected.csv --replaces lot7.csv",
  )
    .argument("<profile>", "the profile, in YAML or JSON")
    .option("--roster <file>", "the table of units; that of the profile if left out")
    .option("--product <name>", "the product, for a profile of version 1; the profile's name if left out");
  withRangeOptions(publish)
    .addOption(replacesOption())
    .option("--reinstate", "use the roster although it has been retired or corrected")
    .action(async (file, options) => (await products()).publish(file, options));
  subcommand(ledger, "products", "list the products, and who published each", "products").action(async (options) =>
    (await products()).printProducts(options),
  );
  subcommand(ledger, "withdraw", "stop a product until it is published again", "withdraw Thermostat")
    .argument("<product>")
    .option("--yes", "do not ask")
    .action(async (name, options) => (await products()).withdraw(name, options));
}

function tokenCommands(ledger: Command): void {
  const token = ledger
    .command("token")
    .description("add, list and revoke tokens")
    .addHelpText("after", examples('wgm ledger token add "Station 1"', "wgm ledger token list"));
  subcommand(token, "add", "make a station's token, and print it once", 'token add "Station 1" > station1.token')
    .argument("<name>", "the station's name in claims and records")
    .option("--admin", "make an admin's token instead")
    .action(async (name, options) => (await admin()).addToken(name, options));
  subcommand(token, "list", "list whom the tokens are for", "token list").action(async (options) =>
    (await admin()).printTokens(options),
  );
  subcommand(token, "revoke", "shut a station or an admin out", 'token revoke "Station 1"')
    .argument("<name>")
    .option("--yes", "do not ask")
    .action(async (name, options) => (await admin()).revokeToken(name, options));
}

function contentCommands(ledger: Command): void {
  withRangeOptions(
    subcommand(
      ledger,
      "roster",
      "import a roster's serials and MACs",
      "roster units.csv --profile product.yaml",
      "roster --range SN0001..SN0100",
    ),
  )
    .argument("[file]", "the table; that of the profile if left out")
    .option("--profile <file>", "also import the columns that this profile uses and does not keep secret")
    .addOption(replacesOption())
    .action(async (file, options) => (await contents()).importRoster(file, options));
  subcommand(ledger, "retire", "give out no more rows of a roster", "retire lot7.csv")
    .argument("<roster>", "its name, or the start of its id")
    .option("--yes", "do not ask")
    .action(async (roster, options) => (await products()).retire(roster, options));
  subcommand(ledger, "rosters", "list the rosters, newest first", "rosters").action(async (options) =>
    (await contents()).printRosters(options),
  );
  subcommand(ledger, "import", "add a whole ledger to this one", "import line1", "import ledger.jsonl")
    .argument("<source>", "a station's ledger or queue folder, or a ledger file")
    .action(async (source, options) => (await contents()).importFrom(source, options));
  subcommand(ledger, "export", "save all rosters, claims, records and captures as one file", "export ledger.jsonl")
    .argument("<file>", "- is stdout")
    .addOption(replaceOption())
    .action(async (file, options) => (await contents()).exportTo(file, options));
  subcommand(
    ledger,
    "field-file",
    "save what wgm doctor needs to know of each unit; it holds no secret",
    "field-file field.json --ledger line1",
  )
    .argument("<file>", "- is stdout")
    .addOption(replaceOption())
    .action(async (file, options) => (await import("../ledger/field-file.ts")).exportFieldFile(file, options));
}

function lineCommands(ledger: Command): void {
  subcommand(ledger, "line", "show yield, throughput and failures by station", "line", "line --since 2026-03-02T06:00")
    .option("--since <time>", "only attempts from this local date or time on")
    .action(async (options) => (await reports()).printLine(options));
  subcommand(
    ledger,
    "unit",
    "show whether a unit may ship, and its history",
    "unit SN0042 --ledger line1",
    "unit 02:57:47:00:00:2a",
  )
    .argument("<serial-or-mac>")
    .action(async (text, options) => (await reports()).printUnit(text, options));
  subcommand(ledger, "release", "write off a lost station, and free the rows that it holds", 'release "Station 1"')
    .argument("<station>")
    .option("--yes", "do not ask")
    .action(async (station, options) => (await admin()).release(station, options));
  subcommand(
    ledger,
    "webhook",
    "post each new record and each change of standing to an address, or show how that goes",
    "webhook https://mes.example/wgm > webhook.secret",
    "webhook",
  )
    .argument("[url]", "where to post; the signing secret is then printed")
    .option("--new-secret", "print a new signing secret; for 24 hours, posts are signed with both secrets")
    .option("--off", "stop posting, and drop the backlog")
    .option("--yes", "do not ask")
    .action(async (url, options) => (await admin()).webhook(url, options));
  subcommand(ledger, "clear", "mark a serial's conflicts as looked into", "clear SN0042")
    .argument("<serial>")
    .action(async (serial, options) => (await admin()).clearConflicts(serial, options));
}

/** They would be passed over, and the subcommand would call another ledger than the one that was meant. */
function refuseServingOptions(ledger: Command, subcommand: Command): void {
  const given = ledger.options.find((option) => ledger.getOptionValueSource(option.attributeName()) === "cli");
  if (!given) return;
  throw new Failure(
    "input",
    `Here, ${given.long} is for starting the ledger. "${subcommand.name()}" calls a ledger that is already running.`,
    "Put options after the subcommand, and give the ledger's address with --ledger.",
  );
}

export function ledgerCommand(program: Command): void {
  const ledger = program
    .command("ledger")
    .description("serve one ledger, and the console, to several stations")
    .enablePositionalOptions()
    .option("--data <folder>", `the folder of the embedded database (default: "${DEFAULT_DATA}")`)
    .addOption(new Option("--database <url>", "a PostgreSQL server instead").env("WGM_DATABASE").conflicts("data"))
    .option("--listen <host:port>", "where to listen; port 0 takes a free one", "127.0.0.1:8111")
    .option("--tls-cert <file>", "serve HTTPS with this PEM certificate and its chain")
    .option("--tls-key <file>", "the certificate's private key, in PEM")
    .option("--program <name=path>", "a signer of certificates for the stations; give it once for each", collect)
    .option("--new-admin-token", 'revoke the token named "admin", and print a new one')
    .option("--json", "print the address, and a new admin's token, as JSON")
    .hook("preSubcommand", refuseServingOptions)
    .addHelpText("after", HELP)
    .addHelpText(
      "after",
      examples(
        "wgm ledger",
        "wgm ledger --database postgres://wgm@db.example/line --listen 0.0.0.0:8111 --tls-cert cert.pem --tls-key key.pem",
        'wgm ledger token add "Station 1"',
        "wgm ledger publish product.yaml --roster units.csv",
      ),
    )
    .action(async (options, { args: [word] }) => {
      if (word !== undefined)
        ledger.error(`error: unknown command '${word}'. "wgm ledger" by itself starts the ledger.`);
      await (await import("../ledger/serve-ledger.ts")).serveLedger(options);
    });
  tokenCommands(ledger);
  productCommands(ledger);
  contentCommands(ledger);
  lineCommands(ledger);
  // Only now, or the subcommands would inherit it.
  ledger.allowExcessArguments();
}
