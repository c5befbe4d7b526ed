import { Readable } from "node:stream";
import { vi } from "vitest";
import { forgetInputs } from "../src/cli/input-file.ts";
import { runProgram } from "../src/cli/program.ts";
import { outliveReaders } from "../src/cli/readers.ts";
import { splitWords } from "../src/protocol/command-line.ts";
import { Simulator } from "../src/simulator/simulator.ts";
import { SimulatedTransport } from "../src/transports/simulated.ts";
import { TcpTransport } from "../src/transports/tcp.ts";
import { realPause, runClockUntil, watchWork } from "./fake-clock.ts";

const { attach } = Simulator.prototype;

function cableTo(simulator) {
  return vi.spyOn(Simulator.prototype, "attach").mockImplementation(function (host) {
    // A host without a framing has come over a socket, to a simulator that the test serves.
    return attach.call(host.framing ? simulator : this, host);
  });
}

function cablesTo(simulators) {
  const cables = new Map();
  return ["open", "write", "close"].map((name) =>
    vi.spyOn(TcpTransport.prototype, name).mockImplementation(function (...args) {
      if (!cables.has(this)) cables.set(this, new SimulatedTransport(simulators[cables.size]));
      return cables.get(this)[name](...args);
    }),
  );
}

/**
 * Runs `wgm` inside the test, on the fake clock, which costs far less than a process. `--port sim` reaches `simulator`, so
 * that the test can judge by its state. `args` is a list, or a line with quotes. With `writeError`, such as
 * EPIPE, every write to stdout and stderr fails so. With `served`, the run's `tcp://` ports reach these simulators in
 * turn, and no socket is made. The product takes those for real units.
 */
export async function runWgm(args, { simulator = new Simulator(), served, input = "", env = {}, writeError } = {}) {
  const written = { stdout: [], stderr: [] };
  const listeners = [
    [process, "SIGINT"],
    [process, "SIGTERM"],
    [process.stdout, "error"],
    [process.stderr, "error"],
  ].map(([emitter, name]) => [emitter, name, emitter.listeners(name)]);
  const spies = [
    ...(served ? cablesTo(served) : [cableTo(simulator)]),
    vi.spyOn(process, "stdin", "get").mockReturnValue(Readable.from(input.length > 0 ? [Buffer.from(input)] : [])),
    ...Object.entries(written).map(([name, chunks]) =>
      vi.spyOn(process[name], "write").mockImplementation((chunk, ...rest) => {
        chunks.push(Buffer.from(chunk));
        const error = writeError && Object.assign(new Error(writeError), { code: writeError });
        if (error) process[name].emit("error", error);
        rest.find((each) => typeof each === "function")?.(error);
        return !error;
      }),
    ),
  ];
  const outerEnv = Object.keys(env).map((name) => [name, process.env[name]]);
  let status;
  try {
    for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
    forgetInputs();
    const isWorking = watchWork();
    const correctStatus = outliveReaders();
    const running = runProgram(typeof args === "string" ? splitWords(args) : args).then(() => {
      correctStatus();
      status = process.exitCode ?? 0;
      process.exitCode = undefined;
    });
    const hasEnded = () => status !== undefined;
    while (clearTimeout.clock && !hasEnded()) {
      await runClockUntil(hasEnded, isWorking);
      // With no timer left, it waits for something real, such as a socket.
      if (!hasEnded()) await realPause();
    }
    await running;
  } finally {
    for (const [name, value] of outerEnv) vi.stubEnv(name, value);
    for (const spy of spies) spy.mockRestore();
    for (const [emitter, name, before] of listeners)
      for (const listener of emitter.listeners(name)) if (!before.includes(listener)) emitter.off(name, listener);
  }
  const bytes = Buffer.concat(written.stdout);
  const stdout = bytes.toString();
  const rows = () =>
    stdout
      .split("\n")
      .filter(Boolean)
      .map((line) => JSON.parse(line));
  return { status, stdout, bytes, stderr: Buffer.concat(written.stderr).toString(), rows };
}
