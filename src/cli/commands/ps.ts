import type { Command } from "commander";
import { examples, withPasswordOptions, withPortOptions } from "../options.ts";

const work = (): Promise<typeof import("../stored-keys.ts")> => import("../stored-keys.ts");

/** `verb` is what the subcommand does with one of the unit's own things that is named. */
function withOwnThings(command: Command, verb: string): Command {
  return command
    .option("--include-mac", `${verb} the backup's MAC too`)
    .option("--include-tag", `${verb} the tag that a station gave the backup's unit too`)
    .option("--include-identity", `${verb} the backup's private key and its certificate's fingerprint too`);
}

export function psCommand(program: Command): void {
  const ps = program
    .command("ps")
    .description("read, change, back up and restore the stored keys")
    .addHelpText("after", examples("wgm ps list --port sim", "wgm ps set ap_channel 6 --port sim"));
  const add = (usage: string, description: string, ...uses: string[]): Command =>
    withPortOptions(ps.command(usage))
      .description(description)
      .addHelpText("after", examples(...uses.map((use) => `wgm ps ${use}`)));
  add("list", "list the stored keys", "list --port sim").action(async (options) => (await work()).list(options));
  add("get <key>", "print one key, given by name or number", "get mac --port sim").action(async (key, options) =>
    (await work()).get(key, options),
  );
  withPasswordOptions(
    add(
      "set <key> [value]",
      "store a value, written by the key's type or as hex:… or text:…, and read it back",
      "set module_service access_point --port sim",
      "set 0x8000 text:hello --port sim",
    ),
  ).action(async (key, value, options) => (await work()).set(key, value, options));
  add("erase [key]", "erase one key, or all", "erase --all --yes --port sim")
    .option("--all", "every key but the MAC")
    .action(async (key, options) => (await work()).erase(key, options));
  add("defrag", "compact the store", "defrag --port sim").action(async (options) => (await work()).defrag(options));
  add(
    "backup <file>",
    "save the keys to a file; passwords and private keys only with --show-secrets",
    "backup settings.json --port /dev/ttyUSB0",
  ).action(async (file, options) => (await work()).backUp(file, options));
  withOwnThings(
    add("diff <file>", "show what restoring a backup would change", "diff settings.json --port /dev/ttyUSB0"),
    "count",
  ).action(async (file, options) => (await work()).diff(file, options));
  withOwnThings(
    add(
      "restore <file>",
      "make the keys equal to a backup, and read them back; the unit's MAC, tag and identity stay",
      "restore settings.json --port /dev/ttyUSB0",
    ),
    "write",
  ).action(async (file, options) => (await work()).restore(file, options));
}
