import "fake-indexeddb/auto";
import { setImmediate as nextTurn } from "node:timers/promises";
import { IDBFactory } from "fake-indexeddb";
import { afterAll, expect, onTestFinished, vi } from "vitest";
import { DEFAULT_LINE } from "../src/link/transport.ts";
import { newLedgerId } from "../src/provisioning/ledger/identity.ts";
import { clientOf } from "../src/provisioning/ledger-client/client.ts";
import { describeStock } from "../src/provisioning/ledger-client/wording.ts";
import { apiApp } from "../src/service/api.ts";
import { firstAdminToken } from "../src/service/tokens.ts";
import { faceOf } from "../src/ui/station/tile-face.ts";
import { inNoTime, isComputing, realPause } from "./fake-clock.ts";
import { indexedDbText } from "./indexed-db-text.ts";
import { postDirectly } from "./line/direct-post.ts";
import { quickDatabase } from "./line/quick-database.ts";

const STEP_MS = 250;
const REAL_LIMIT_S = 40;

vi.stubGlobal("navigator", { locks: { request: async (_, work) => work(), query: async () => ({}) } });
const { StationHost } = await import("../src/worker/station/host.ts");
const database = await quickDatabase();
afterAll(() => database.close());

/** Runs the fake clock until the assertion holds. It stands still during work that a busy machine may hold up. */
export async function eventually(assertion) {
  const giveUpAt = process.uptime() + REAL_LIMIT_S;
  for (;;) {
    try {
      return await assertion();
    } catch (error) {
      if (process.uptime() > giveUpAt) throw error;
    }
    await nextTurn();
    while (isComputing()) await realPause();
    await vi.advanceTimersByTimeAsync(STEP_MS);
  }
}

export async function ended(work) {
  let hasEnded = false;
  const end = () => (hasEnded = true);
  work.then(end, end);
  await eventually(() => expect(hasEnded, "the work has ended").toBe(true));
  return work;
}

/** A browser with one tab, in which the station's worker runs. Its getters give what the page would show. */
class Browser {
  isCut = false;
  cookie;
  #name;
  #storage = new IDBFactory();
  #markers = new Map();
  #loads = 0;

  constructor(name) {
    this.#name = name.toLowerCase();
  }

  get host() {
    return `${this.#name}-${this.#loads}.test`;
  }

  /** The worker finds its setup by a global name, so that is set for the browser that a test turns to. */
  ask(part, name, ...inputs) {
    vi.stubGlobal("indexedDB", this.#storage);
    return ended(Promise.resolve(this.worker[part][name](...inputs)));
  }

  /** The earlier worker cannot be ended in this process. It stops its run, and never reaches the ledger again. */
  async load() {
    this.worker?.controls.abort();
    if (this.run) await ended(this.run);
    const load = ++this.#loads;
    const note = (name) => (value) => load === this.#loads && Object.assign(this, { [name]: value });
    const markers = {
      getItem: async (key) => this.#markers.get(key) ?? null,
      setItem: async (key, text) => void this.#markers.set(key, text),
      removeItem: async (key) => void this.#markers.delete(key),
    };
    Object.assign(this, { view: undefined, contact: undefined, run: undefined });
    this.worker = new StationHost(`http://${this.host}/`, markers, note("view"), note("contact"), async () => {});
    return this.ask("controller", "restore");
  }

  async setUp(profile, rosterName, roster) {
    await this.ask("controller", "setProfile", profile);
    await this.ask("controller", "loadRoster", { file: new File([roster], rosterName) });
  }

  /** Starts four simulated units on the shared ledger. */
  async rehearse(reserve) {
    const settings = { operator: "Ada", simulated: true, rehearsal: true, reserve: String(reserve) };
    await this.ask("controller", "changeSettings", settings);
    this.run = this.worker.work.run(DEFAULT_LINE);
    await eventually(() => expect(this.view?.phase).toBe("running"));
  }

  plugIn(...ports) {
    for (const port of ports) this.worker.controls.swapSimulated(`Simulated ${port}`, "good");
  }

  get faces() {
    const { tiles, phase, sockets } = this.view;
    return tiles.map((tile) => faceOf(tile, phase === "running", false, sockets));
  }

  get words() {
    return this.faces.map(({ word }) => word);
  }

  get stock() {
    return describeStock(this.contact);
  }

  passes(count) {
    return eventually(() => expect(this.view.tally.passed).toBe(count));
  }

  /** All that IndexedDB holds, as text. */
  async stored() {
    vi.stubGlobal("indexedDB", this.#storage);
    return indexedDbText();
  }
}

/** A new shared ledger on the fake clock, with its admin's page. `station` opens the page in another browser. */
export async function lineOfTabs(signers) {
  await database.empty(newLedgerId());
  const adminToken = await firstAdminToken(database, false);
  const faults = [];
  const app = apiApp(database, (error) => faults.push(error), signers);
  const browsers = [];
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout", "setInterval", "clearInterval", "Date", "performance"] });
  onTestFinished(() => {
    vi.useRealTimers();
    expect(faults).toEqual([]);
  });
  vi.stubGlobal("fetch", async (url, { headers, body }) => {
    const browser = browsers.find(({ host }) => host === new URL(url).host);
    if (!browser || browser.isCut) throw new TypeError("Failed to fetch");
    const response = await inNoTime(postDirectly(app, url, { ...headers, Cookie: browser.cookie ?? "" }, body));
    browser.cookie = response.headers.get("Set-Cookie")?.split(";")[0] ?? browser.cookie;
    return response;
  });

  async function open(name, token) {
    const browser = new Browser(name);
    browsers.push(browser);
    await browser.load();
    await browser.ask("controller", "enter", token);
    return browser;
  }
  const admin = await open("admin", adminToken);
  const truth = clientOf(`http://${admin.host}/`, adminToken);
  const station = async (name) => open(name, await truth.call("add-token", { name, role: "station" }));
  return { admin, truth, station };
}
