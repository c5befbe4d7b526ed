import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, test } from "../e2e/support/console.ts";
import { spawnWgm, wgm } from "../e2e/support/wgm.ts";
import { waitPrecisely } from "../src/cli/simulator-server.ts";
import { Random } from "../src/simulator/random.ts";
import { cardFile } from "../src/simulator/world/card.ts";
import { servedSimulator } from "../test-support/served-simulator.ts";
import { medianOf, recordSteps, runBareLoop } from "./bare-loop.ts";
import { awayFromModule, shareAllCores } from "./own-core.ts";

const SECONDS = 6;
const ROUNDS = 3;

/** A paced module that records each command, and times the work from the first `from` to the last `to`. */
async function timedModule(baudRate, { from, to, prepare }, data) {
  const module = await servedSimulator({ paced: true, baudRate, wait: waitPrecisely, speed: 1000 });
  const { simulator } = module;
  await wgm(`wifi join Guest --port ${module.url}`);
  prepare?.(simulator, data);
  const steps = recordSteps(simulator);
  const command = simulator.command;
  let first;
  simulator.command = (port, message) => {
    if (message.name === from) first ??= performance.now();
    if (message.name === to && first) module.ms = performance.now() - first;
    command(port, message);
  };
  return Object.assign(module, { steps });
}

function peerDoes(change) {
  return ({ sockets }, data) => {
    const connect = sockets.connect.bind(sockets);
    sockets.connect = (dial, events) => {
      const stream = connect(dial, events);
      change(stream, data);
      return stream;
    };
  };
}

const WORK = {
  "socket, sending": {
    from: "endpoint_send",
    to: "endpoint_send",
    prepare: peerDoes((stream) => Object.assign(stream, { write() {} })),
    args: () => ["socket", "tcp://192.0.2.7:9", "--quit-after", "0.1"],
    feeds: true,
  },
  "socket, receiving": {
    from: "tcpip_tcp_connect",
    to: "endpoint_close",
    prepare: peerDoes((stream, data) => {
      stream.say(data);
      stream.hangUp();
    }),
    args: () => ["socket", "tcp://192.0.2.7:19"],
    prints: true,
  },
  "sd put": { from: "sdhc_fwrite", to: "sdhc_fwrite", args: (file) => ["sd", "put", file, "/new.bin", "--no-verify"] },
  "sd get": {
    from: "sdhc_fread",
    to: "sdhc_fclose",
    prepare: ({ world }, data) => world.card.root.children.push(cardFile("old.bin", data)),
    args: () => ["sd", "get", "/old.bin", "-", "--no-verify"],
    prints: true,
  },
};

test.afterEach(shareAllCores);

for (const baudRate of [115_200, 921_600]) {
  for (const [name, work] of Object.entries(WORK)) {
    test(`wgm ${name} against a bare loop, at ${baudRate} baud`, async () => {
      const data = new Random(1).bytes((SECONDS * baudRate) / 10);
      const folder = mkdtempSync(join(tmpdir(), "wgm-"));
      writeFileSync(join(folder, "data.bin"), data);
      const ratios = [];
      while (ratios.length < ROUNDS) {
        const module = await timedModule(baudRate, work, data);
        const child = awayFromModule(() =>
          spawnWgm([...work.args(join(folder, "data.bin")), "--port", module.url, "--baud", String(baudRate)]),
        );
        child.stdin.end(work.feeds ? data : "");
        const [printed, [status]] = await Promise.all([child.stdout.toArray(), once(child, "close")]);
        expect([status, !work.prints || Buffer.concat(printed).equals(data)]).toEqual([0, true]);
        const bare = await timedModule(baudRate, work, data);
        await awayFromModule(() => runBareLoop(module.steps, bare.port));
        expect(bare.steps.map(([hex]) => hex)).toEqual(module.steps.map(([hex]) => hex));
        ratios.push(bare.ms / module.ms);
        for (const each of [module, bare]) each.close();
      }
      console.log(`wgm ${name} at ${baudRate} baud: ${medianOf(ratios).toFixed(3)} of the bare loop`);
      rmSync(folder, { recursive: true });
    });
  }
}
