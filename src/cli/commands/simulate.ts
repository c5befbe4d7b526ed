import { type Command, Option } from "commander";
import { onAbort } from "../../link/time.ts";
import { DEFAULT_LINE } from "../../link/transport.ts";
import { SDKS } from "../../protocol/sdk.ts";
import { describeFault } from "../../script/run/machine.ts";
import { CONDITIONS, type Fault, parseFault, STRIKES } from "../../simulator/faults.ts";
import { DEFAULT_MAC, DEFAULT_SPEED, Simulator, type SimulatorOptions } from "../../simulator/simulator.ts";
import { interruption } from "../exit.ts";
import { listen, parseHostAndPort } from "../listen-address.ts";
import { LoopbackSockets } from "../loopback-sockets/loopback-sockets.ts";
import { transportFor } from "../open-port.ts";
import { baudOption, examples, type OutputOptions, positiveNumber, wholeNumber } from "../options.ts";
import { print, say, table } from "../output.ts";
import { reportFailure } from "../report-failure.ts";
import { readScript } from "../script-file.ts";
import { SERVER_PROTOCOLS, type ServerOptions, simulatorServer, waitPrecisely } from "../simulator-server.ts";
import { parseWebAddress, simulatorWebServer } from "../simulator-web.ts";

const REPLUG_MS = 1000;

interface SimulateOptions
  extends OutputOptions,
    ServerOptions,
    Pick<SimulatorOptions, "model" | "sdk" | "mac" | "speed" | "seed"> {
  listen: string;
  port?: string;
  baud?: number;
  fault?: Fault[];
  script?: string;
  http?: string;
  world?: string;
  state?: string;
}

type Announce = (port: string, words: string) => void;

/** A serial line stays when the simulated module is unplugged or leaves its USB bus, so the module comes back by itself. */
async function serveOnLine(
  simulator: Simulator,
  path: string,
  options: SimulateOptions,
  announce: Announce,
): Promise<void> {
  const { transport } = await transportFor(path);
  const settings = { ...DEFAULT_LINE, baudRate: options.baud ?? DEFAULT_LINE.baudRate };
  let cable: ReturnType<Simulator["attach"]>;
  function plugIn(): void {
    simulator.plugIn();
    cable ??= simulator.attach({
      framing: settings,
      data: (bytes) => transport.write(bytes).catch(() => {}),
      unplugged() {
        cable = undefined;
      },
    });
  }
  const replugging = setInterval(plugIn, REPLUG_MS);
  try {
    await new Promise((resolve, reject) => {
      onAbort(interruption(), () => resolve(undefined));
      transport.open({ data: (bytes) => cable?.write(bytes), lost: reject }, settings).then(() => {
        plugIn();
        announce(path, `is on ${path} at ${settings.baudRate} baud`);
      }, reject);
    });
  } finally {
    clearInterval(replugging);
    simulator.unplug();
    await transport.close();
  }
}

async function surroundingsIn(file: string | undefined): Promise<SimulatorOptions> {
  if (file === undefined) return {};
  const { loadWorldFile } = await import("../scenarios/scenario-files.ts");
  const surroundings = (await loadWorldFile(file))();
  if (surroundings.world.servers) say(`The servers of ${file} are left out, because this module's sockets are real.`);
  return surroundings;
}

/** A state that can no longer be kept ends the process, before the module confirms the write. */
async function stateIn(file: string | undefined): Promise<Pick<SimulatorOptions, "stored" | "flashChanged">> {
  if (file === undefined) return {};
  const { readState, writeState } = await import("../simulator-state.ts");
  return {
    stored: await readState(file),
    flashChanged(flash) {
      try {
        writeState(file, flash);
      } catch (error) {
        process.exit(reportFailure(error));
      }
    },
  };
}

async function simulatorFor(options: SimulateOptions): Promise<Simulator> {
  const { model, speed, baud, fault = [] } = options;
  const around = await surroundingsIn(options.world);
  const { stored = around.stored, flashChanged } = await stateIn(options.state);
  const simulator = new Simulator({
    model,
    sdk: options.sdk ?? around.sdk,
    mac: options.mac ?? around.mac,
    seed: options.seed ?? around.seed,
    speed,
    world: around.world,
    faults: [...(around.faults ?? []), ...fault],
    stored,
    flashChanged,
    baudRate: baud,
    paced: baud !== undefined && !options.port,
    wait: waitPrecisely,
    script: options.script === undefined ? undefined : (await readScript(options.script)).program,
    scriptFailed: (fault) => say(`The script stands still until the next reset. ${describeFault(fault)}`),
    sockets: new LoopbackSockets(baud),
  });
  flashChanged?.(simulator.flash);
  return simulator;
}

async function simulate(options: SimulateOptions): Promise<void> {
  const webAddress = options.http === undefined ? undefined : parseWebAddress(options.http);
  const simulator = await simulatorFor(options);
  // The port keeps the process alive, and the web server ends with it.
  const web = simulatorWebServer(simulator).unref();
  try {
    const http = webAddress && `http://${await listen(web, webAddress, "--http")}/`;
    const announce: Announce = (port, words) =>
      print(options, { port, http }, [
        `A simulated ${simulator.model} ${words} (Ctrl-C stops it).`,
        ...(http ? [`Its web server is at ${http}`] : []),
      ]);
    if (options.port) return await serveOnLine(simulator, options.port, options, announce);
    const address = await listen(simulatorServer(simulator, options), parseHostAndPort(options.listen));
    const port = `${options.protocol === "rfc2217" ? "rfc2217" : "tcp"}://${address}`;
    announce(port, `is listening at ${port}`);
  } catch (error) {
    // A script's timers would keep the process alive.
    simulator.unplug();
    throw error;
  }
}

function faultHelp(): string {
  const rows = (faults: Record<string, string>): string => table(Object.entries(faults), "  ").join("\n");
  return `\nFaults that last:\n${rows(CONDITIONS)}\n\nFaults that strike once, as NAME[=COMMAND][,skip=N][,times=N]:\n${rows(STRIKES)}`;
}

export function simulateCommand(program: Command): void {
  const baud = baudOption();
  baud.description = "make bytes take as long as they would at this rate; with --port, the line's rate";
  program
    .command("simulate")
    .description("serve a simulated module over TCP or on a serial line; its own sockets are real, on loopback only")
    .option("--listen <host:port>", "where to listen; port 0 takes a free one", "127.0.0.1:4110")
    .option("--port <path>", "be the module on this serial line instead, for a product's firmware to talk to")
    .addOption(new Option("--protocol <name>", "what the server speaks").choices(SERVER_PROTOCOLS).default("raw"))
    .option("--banner <text>", "greet each client with this line")
    .option("--one-client", "turn a second client away, as a serial server does")
    .addOption(new Option("--model <model>").choices(["WGM110", "WF121"]).default("WGM110"))
    .addOption(new Option("--sdk <version>", "the firmware's SDK; 1.2 if left out").choices(SDKS))
    .option("--mac <mac>", `the module's MAC address; ${DEFAULT_MAC} if left out`)
    .option(
      "--speed <factor>",
      "how many times quicker than a real module it works, timers and clock included",
      positiveNumber,
      DEFAULT_SPEED,
    )
    .addOption(baud)
    .option(
      "--seed <number>",
      "seed for noise, signal strength, and what the manual leaves open",
      wholeNumber(0, 2 ** 31),
    )
    .option("--fault <fault>", "switch a fault on; may be repeated", (text, faults: Fault[] = []) => [
      ...faults,
      parseFault(text),
    ])
    .option("--script <file>", "run a BGScript inside the module, from each boot on: a .bgs file or a project.xml")
    .option("--http <host:port>", "offer the module's web server to a browser or curl, on loopback")
    .option("--world <file>", "take the world and the module of this scenario")
    .option("--state <file>", "keep the flash in this file between runs")
    .option("--json", "print the addresses as JSON")
    .addHelpText("after", faultHelp())
    .addHelpText(
      "after",
      examples(
        "wgm simulate --listen 127.0.0.1:4110",
        "wgm simulate --port /dev/ttyUSB0 --speed 1 --fault weak-signal",
        "wgm simulate --script examples/scripts/tcp-echo.bgs",
        "wgm simulate --script examples/product/main.bgs --world examples/product/scenarios/setup.yaml --http 127.0.0.1:8080 --state unit.json",
        "wgm simulate --speed 1 --baud 115200 --fault noise --fault drop-response=sme_wifi_on",
      ),
    )
    .action(simulate);
}
