import type { Command } from "commander";
import { examples, type OutputOptions } from "../options.ts";
import { printAll, say } from "../output.ts";

async function ports(options: OutputOptions): Promise<void> {
  const { listSerialPorts } = await import("../../transports/node-serial.ts");
  const found = (await listSerialPorts()).map((port) => ({
    path: port.path,
    manufacturer: port.manufacturer ?? null,
    serialNumber: port.serialNumber ?? null,
    usbId: port.vendorId ? `${port.vendorId}:${port.productId}` : null,
  }));
  if (found.length === 0) say("No serial ports were found. To try without a module, use --port sim.");
  printAll(options, found, ["PORT", "USB ID", "MAKER", "SERIAL"], (port) => [
    port.path,
    port.usbId ?? "",
    port.manufacturer ?? "",
    port.serialNumber ?? "",
  ]);
}

export function portsCommand(program: Command): void {
  program
    .command("ports")
    .description("list serial ports")
    .option("--json", "print one JSON object a line")
    .addHelpText("after", examples("wgm ports", "wgm ports --json"))
    .action(ports);
}
