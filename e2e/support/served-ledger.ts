import { EventEmitter, once } from "node:events";
import { cp, mkdtemp, rm } from "node:fs/promises";
import { createServer, request } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { listening, ON_A_FREE_PORT } from "../../test-support/ledger-process.ts";
import { addBlankDatabase } from "./blank-ledger.ts";
import { test as consoleTest } from "./console.ts";
import { spawnWgm } from "./wgm.ts";

/** Optimising the WebAssembly of PostgreSQL would cost more than all the queries of a test. */
const QUICK_START = ["--liftoff-only"];

/** `wgm ledger` on a new folder. */
export async function startLedger(...options) {
  const folder = await mkdtemp(join(tmpdir(), "wgm-line-"));
  await addBlankDatabase(folder);
  return ledgerOn(folder, options);
}

async function ledgerOn(folder, options) {
  const ledger = await listening(spawnWgm([...ON_A_FREE_PORT, "--data", folder, ...options], {}, QUICK_START));
  async function close() {
    await ledger.stop();
    await rm(folder, { recursive: true });
  }
  /** Ends this ledger, and starts one on a copy of its folder. */
  async function restore() {
    await ledger.stop();
    await cp(folder, `${folder}-copy`, { recursive: true });
    await rm(folder, { recursive: true });
    return ledgerOn(`${folder}-copy`, options);
  }
  return { ...ledger, close, restore };
}

export const test = consoleTest.extend({
  ledger: [
    async ({ playwright: _ }, use) => {
      const ledger = await startLedger();
      await use(ledger);
      await ledger.close();
    },
    { timeout: 120_000 },
  ],
});

/** One station's way to the ledger. While it is cut, calls die, and the page's files still come, as from its cache. */
export async function cableTo(ledger) {
  const calls = new EventEmitter();
  const nextSync = () => once(calls, "/api/v1/sync");
  const cable = {
    isCut: false,
    /** One call tops the station's reserve up, and the next shows that it has the answer. */
    async cutOnceInStep() {
      await nextSync().then(nextSync);
      cable.isCut = true;
    },
  };
  const server = createServer((incoming, outgoing) => {
    const { method, headers, url: path } = incoming;
    if (cable.isCut && path.startsWith("/api/")) return outgoing.destroy();
    calls.emit(path);
    const onward = request(
      { host: "127.0.0.1", port: new URL(ledger.url).port, method, headers, path, agent: false },
      (answer) => answer.pipe(outgoing.writeHead(answer.statusCode, answer.headers)),
    );
    incoming.pipe(onward).on("error", () => outgoing.destroy());
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const close = () => server.close().closeAllConnections();
  return Object.assign(cable, { url: `http://127.0.0.1:${server.address().port}/`, close });
}
