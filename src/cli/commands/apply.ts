import type { Command } from "commander";
import { baudOption, collect, examples, replaceOption } from "../options.ts";
import { encodingOption, withTokenOptions } from "../station/options.ts";

const LEDGER = "--ledger <folder|url>";
const JSON_HELP = "print one JSON object a line";
const OPERATOR = ["--operator <name>", "who makes the change; the account's name if left out"] as const;
const ledgerWork = (): Promise<typeof import("../change/ledger-work.ts")> => import("../change/ledger-work.ts");

export function applyCommand(program: Command): void {
  withTokenOptions(program.command("apply"))
    .description("change units that have been shipped, and keep all else that they hold")
    .argument("<change>", "a change in YAML or JSON, or a package of one")
    .option("--port <port>", "a port with a unit; give it once for each port (env: WGM_PORT)", collect)
    .addOption(baudOption().default(115200))
    .option("--rtscts", "use hardware flow control")
    .option(LEDGER, "the ledger that knows the units, and that notes the change")
    .option(...OPERATOR)
    .option("--program <name=path>", "the program that signs a renewal", collect)
    .option("--receipt <file>", 'write a receipt for "wgm change import"')
    .addOption(encodingOption())
    .option("--dry-run", "only show what would change")
    .option("--yes", "do not ask before changing the units")
    .option("--json", JSON_HELP)
    .addHelpText(
      "after",
      examples(
        "wgm apply new-ca.yaml --port sim --dry-run",
        "wgm apply new-ca.yaml --ledger line1 --port /dev/ttyUSB0 --port /dev/ttyUSB1",
      ),
    )
    .action(async (file, options) => (await import("../change/apply.ts")).apply(file, options));
}

export function changeCommand(program: Command): void {
  const change = program
    .command("change")
    .description("pack a change for a technician, and follow which units have it")
    .addHelpText("after", examples("wgm change lacking new-ca.yaml --ledger line1"));
  withTokenOptions(change.command("pack"))
    .description("write one file that holds a change and all that it needs")
    .argument("<change>", "a change in YAML or JSON")
    .argument("<package>", "the file to write")
    .option(LEDGER, "make it for this ledger's units alone; a renewal needs this")
    .option(...OPERATOR)
    .addOption(encodingOption())
    .addOption(replaceOption())
    .option("--json", JSON_HELP)
    .addHelpText("after", examples("wgm change pack new-ca.yaml new-ca.json --ledger line1"))
    .action(async (file, output, options) => (await ledgerWork()).pack(file, output, options));
  withTokenOptions(change.command("lacking"))
    .description("list the units that do not have a change yet")
    .argument("<change>", "a change in YAML or JSON, or a package of one")
    .requiredOption(LEDGER, "the ledger")
    .option("--product <name>", "only the units of this product; the change's own if left out")
    .addOption(encodingOption())
    .option("--json", JSON_HELP)
    .addHelpText("after", examples("wgm change lacking new-ca.yaml --ledger line1"))
    .action(async (file, options) => (await ledgerWork()).printLacking(file, options));
  withTokenOptions(change.command("import"))
    .description("take a technician's receipts into the ledger")
    .argument("<receipts...>", "the files that the page or --receipt has written")
    .requiredOption(LEDGER, "the ledger")
    .option("--json", JSON_HELP)
    .addHelpText("after", examples("wgm change import receipt.json --ledger line1"))
    .action(async (files, options) => (await ledgerWork()).importFiles(files, options));
}
