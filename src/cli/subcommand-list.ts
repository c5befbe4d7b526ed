import type { Command } from "commander";
import type { MakeProgram } from "./options.ts";

/** Loads the code that defines a subcommand. It gives the function that adds the subcommand to the program. */
type Part = () => Promise<(program: Command, name: string, makeProgram: MakeProgram) => void>;

const jobs: Part = async () => (await import("./jobs/subcommands.ts")).jobCommands;

/** The subcommands by task, in the order of `wgm --help`. A run loads only the code of the one that it names. */
export const SUBCOMMANDS_BY_TASK: Readonly<Record<string, Readonly<Record<string, readonly Part[]>>>> = {
  "Start:": {
    serve: [async () => (await import("./commands/serve.ts")).serveCommand],
    ports: [async () => (await import("./commands/ports.ts")).portsCommand],
    status: [async () => (await import("./commands/status.ts")).statusCommand],
    simulate: [async () => (await import("./commands/simulate.ts")).simulateCommand],
  },
  "Get on a network:": {
    wifi: [jobs],
    ap: [jobs],
    net: [jobs],
    http: [jobs],
    socket: [jobs],
    endpoint: [jobs, async () => (await import("./commands/endpoint.ts")).endpointCommand],
    forward: [async () => (await import("./commands/forward.ts")).forwardCommand],
    speed: [async () => (await import("./commands/speed.ts")).speedCommand],
  },
  "Set a module up:": {
    dfu: [async () => (await import("./commands/dfu.ts")).dfuCommand],
    ps: [async () => (await import("./commands/ps.ts")).psCommand],
    cert: [async () => (await import("./commands/cert.ts")).certCommand],
    sd: [jobs, async () => (await import("./commands/sd.ts")).sdCommand],
    system: [jobs],
  },
  "Use its hardware:": {
    gpio: [jobs],
    adc: [jobs],
    pwm: [jobs],
    i2c: [jobs],
    spi: [jobs],
    uart: [jobs],
    clock: [jobs],
  },
  "Write a product's script or host:": {
    call: [async () => (await import("./commands/call.ts")).callCommand],
    script: [async () => (await import("./commands/script.ts")).scriptCommand],
    test: [async () => (await import("./commands/test.ts")).testCommand],
    export: [async () => (await import("./commands/export.ts")).exportCommand],
    bglib: [async () => (await import("./commands/bglib.ts")).bglibCommand],
  },
  "See the traffic:": {
    monitor: [async () => (await import("./commands/monitor.ts")).monitorCommand],
    tap: [async () => (await import("./commands/tap.ts")).tapCommand],
    record: [async () => (await import("./commands/record.ts")).recordCommand],
    decode: [async () => (await import("./commands/decode.ts")).decodeCommand],
    dissector: [async () => (await import("./commands/dissector.ts")).dissectorCommand],
  },
  "Find a fault:": {
    doctor: [async () => (await import("./commands/doctor.ts")).doctorCommand],
    outages: [async () => (await import("./commands/outages.ts")).outagesCommand],
    diff: [async () => (await import("./commands/diff.ts")).diffCommand],
    survey: [jobs],
    selftest: [async () => (await import("./commands/selftest.ts")).selftestCommand],
  },
  "Produce units, and change shipped ones:": {
    roster: [async () => (await import("./commands/roster.ts")).rosterCommand],
    provision: [async () => (await import("./commands/provision.ts")).provisionCommand],
    ledger: [async () => (await import("./commands/ledger.ts")).ledgerCommand],
    apply: [async () => (await import("./commands/apply.ts")).applyCommand],
    change: [async () => (await import("./commands/apply.ts")).changeCommand],
  },
  "Other:": {
    completion: [async () => (await import("./commands/completion.ts")).completionCommand],
  },
};
