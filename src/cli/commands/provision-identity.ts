import { type Command, Option } from "commander";
import { LIST_DAYS, LIST_DAYS_LIMIT } from "../../provisioning/identity/list-days.ts";
import { REVOCATION_KINDS } from "../../provisioning/ledger/ledger.ts";
import { collect, replaceOption, wholeNumber, withPasswordOptions } from "../options.ts";

const work = (): Promise<typeof import("../station/identity-commands.ts")> => import("../station/identity-commands.ts");

const REVOCATIONS = {
  revoke: ["stolen", "revoke a unit's certificates, and refuse the unit from now on"],
  replace: ['"new board"', "revoke a unit, and give its serial to the next new board that is scanned with it"],
} as const;

/** The subcommands of `wgm provision` about units' certificates. `add` declares one that works on a ledger. */
export function identityCommands(
  add: (name: string, example: string, description: string) => Command,
  operatorOption: () => Option,
): void {
  add("certificates", "--ledger line1 --expiring 90", "print the certificates that passed units use, as CSV")
    .option("--search <text>", "only those with this serial, MAC, operator, station or date")
    .option("--simulated", "those of simulated units, and not those of real ones")
    .option("--all", "also those that are not in use, such as revoked and superseded ones")
    .option("--expiring <days>", "only those that end within so many days, or have ended", wholeNumber(0, 100_000))
    .option("--pem <folder>", "also write each one into this folder, as a file in PEM")
    .addOption(replaceOption())
    .action(async (options) => (await work()).printIdentities(options));

  for (const kind of REVOCATION_KINDS)
    add(kind, `SN0042 --reason ${REVOCATIONS[kind][0]} --ledger line1`, REVOCATIONS[kind][1])
      .argument("<serial>")
      .requiredOption("--reason <text>", "why; the ledger keeps it")
      .addOption(operatorOption())
      .option("--yes", "do not ask")
      .action(async (serial, options) => (await work()).revoke(kind, serial, options));

  withPasswordOptions(
    add(
      "crl",
      "units.crl --ledger line1 --ca ca.pem --ca-key ca.key",
      "write the revocation list for your servers, in PEM",
    ),
  )
    .argument("<file>", "the file to write; - is stdout")
    .requiredOption("--ca <file>", "the certificate of the CA that signed the units")
    .addOption(new Option("--ca-key <file>", "the file with its private key"))
    .addOption(new Option("--signer <name>", "the program that signs, in place of --ca-key").conflicts("caKey"))
    .option("--program <name=path>", "the path of the signer with this name", collect)
    .option("--days <days>", "how long servers accept the list", wholeNumber(1, LIST_DAYS_LIMIT), LIST_DAYS)
    .addOption(replaceOption())
    .action(async (file, options) => (await work()).writeList(file, options));
}
