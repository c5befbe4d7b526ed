import { spawn } from "node:child_process";
import { once } from "node:events";
import { encode } from "../src/protocol/codec.ts";

/** Sends each recorded frame, and waits for as many bytes as the module sent before the next one. It decodes nothing. */
const BARE_LOOP = `
  const fs = require("node:fs");
  const steps = JSON.parse(fs.readFileSync(0)).map(([hex, size]) => [Buffer.from(hex, "hex"), size]);
  const [, port] = process.argv;
  const stream = port.startsWith("/")
    ? new (require("node:tty").ReadStream)(fs.openSync(port, "r+"))
    : require("node:net").connect({ port: Number(port), host: "127.0.0.1", noDelay: true });
  let [at, owed] = [0, 0];
  const next = () => {
    while (owed <= 0 && at < steps.length) { owed += steps[at][1]; stream.write(steps[at++][0]); }
    if (owed <= 0) stream.write("", () => process.exit());
  };
  stream.on("data", (bytes) => { owed -= bytes.length; next(); });
  next();`;

/** Gives the list in which each command that reaches this simulator is noted, with how many bytes came back. */
export function recordSteps(simulator) {
  const steps = [];
  const command = simulator.command.bind(simulator);
  const attach = simulator.attach.bind(simulator);
  simulator.attach = (host) =>
    attach({
      ...host,
      data(bytes) {
        if (steps.length > 0) steps.at(-1)[1] += bytes.length;
        host.data(bytes);
      },
    });
  simulator.command = (port, message) => {
    steps.push([Buffer.from(encode(message)).toString("hex"), 0]);
    command(port, message);
  };
  return steps;
}

/** Repeats the steps from a process of its own, on a loopback port or a pseudo-terminal. */
export function runBareLoop(steps, port) {
  const loop = spawn(process.execPath, ["-e", BARE_LOOP, String(port)]);
  loop.stdin.end(JSON.stringify(steps));
  return once(loop, "close");
}

export const medianOf = (values) => values.toSorted((one, other) => one - other)[values.length >> 1];
