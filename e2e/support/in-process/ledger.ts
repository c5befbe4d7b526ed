import { execFileSync } from "node:child_process";
import { onTestFinished } from "vitest";
import { newLedgerId } from "../../../src/provisioning/ledger/identity.ts";
import { apiApp } from "../../../src/service/api.ts";
import { firstAdminToken } from "../../../src/service/tokens.ts";
import { postDirectly } from "../../../test-support/line/direct-post.ts";
import { quickDatabase } from "../../../test-support/line/quick-database.ts";
import { until } from "./clock.ts";
import { expect, test as pageTest } from "./fixtures.ts";
import { servers } from "./network.ts";

// What `../served-ledger.ts` gives with `wgm ledger`, for a page that runs in this process.

const database = await quickDatabase();
let lastPort = 8000;

function serve(server) {
  const origin = `http://127.0.0.1:${++lastPort}`;
  servers.set(origin, server);
  return { url: `${origin}/`, close: () => servers.delete(origin) };
}

function signerIn(program) {
  const [name, path] = program.split("=");
  return [
    name,
    async (request) =>
      String(execFileSync(process.execPath, [path], { input: JSON.stringify(request), stdio: "pipe" })),
  ];
}

/** The only option that it knows is `--program`, for a signer. */
export async function startLedger(_option, program) {
  await database.empty(newLedgerId());
  const adminToken = await firstAdminToken(database, false);
  const faults = [];
  onTestFinished(() => expect(faults).toEqual([]));
  const app = apiApp(database, (error) => faults.push(error), new Map(program && [signerIn(program)]));
  const post = async (...request) => postDirectly(app, ...request);
  async function restore() {
    await database.dump();
    await database.restore();
    return serve(post);
  }
  return { ...serve(post), adminToken, post, restore };
}

export function test(name, body) {
  pageTest(name, async (fixtures) => body({ ...fixtures, ledger: await startLedger() }));
}
Object.assign(test, pageTest);

export async function cableTo(ledger) {
  let syncs = 0;
  const cable = serve(async (url, ...request) => {
    if (cable.isCut) throw new TypeError("Failed to fetch");
    if (url.endsWith("/sync")) syncs++;
    return ledger.post(url, ...request);
  });
  async function cutOnceInStep() {
    const wanted = syncs + 2;
    await until(() => expect(syncs).toBeGreaterThanOrEqual(wanted));
    cable.isCut = true;
  }
  return Object.assign(cable, { cutOnceInStep });
}
