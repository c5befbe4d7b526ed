import "fake-indexeddb/auto";
import { readFileSync } from "node:fs";
import { userEvent } from "@testing-library/user-event";
import { IDBFactory } from "fake-indexeddb";
import { vi } from "vitest";
import { FakeSerial } from "../../../test-support/fake-serial.ts";
import { indexedDbText } from "../../../test-support/indexed-db-text.ts";
import { dropTimers, FRAME_MS, pass } from "./clock.ts";
import { Locator, topDialog } from "./locator.ts";
import { cookies } from "./network.ts";
import { openWindow, SITE } from "./window.ts";
import { endWorkers, running } from "./workers.ts";

const BODY = /<body>(.*?)<noscript>/s.exec(readFileSync("index.html", "utf8"))[1];
/** The modules that hold a page's state. The rest of the product is loaded once. */
const OF_A_PAGE = /\/src\/(ui\/|worker\/station\/ledger-connection)/;

function forgetModules() {
  for (const [id, module] of globalThis.__vitest_worker__.evaluatedModules.idToModuleMap)
    if (OF_A_PAGE.test(id)) Object.assign(module, { promise: undefined, exports: undefined, evaluated: false });
}

/** User-event's own reads its text with a `FileReader`, which cannot read Node's blobs. */
function clipboard() {
  let copied;
  return { writeText: async (text) => (copied = text), readText: async () => copied };
}

const storageState = async () => JSON.stringify({ ...localStorage }) + (await indexedDbText());

/** Playwright's name for a key, such as `Control+k`, as user-event writes it. */
function keysOf(name) {
  const [key, held] = name.split("+").reverse();
  return held ? `{${held}>}{${key}}{/${held}}` : `{${key}}`;
}

/** The console's page in this process, with its own storage and its own list of serial ports. */
export class Page extends Locator {
  serial = new FakeSerial();
  downloads = [];
  errors = [];
  #window;

  constructor() {
    super(undefined, "page", () => [document]);
    cookies.clear();
  }

  keyboard = {
    press: async (name) => {
      await this.user.keyboard(keysOf(name));
      if (name === "Escape") topDialog()?.close();
      await pass(FRAME_MS);
    },
    type: async (text) => {
      for (const key of text) await this.keyboard.press(key === "\n" ? "Enter" : key);
    },
  };

  clock = { setFixedTime: async (time) => void vi.setSystemTime(time) };
  open = () => this.#load(SITE);
  reload = () => this.#load(location.href);
  evaluate = async (work, input) => work(input);
  content = async () => document.documentElement.outerHTML;
  workers = () => [...running];
  context = () => ({ storageState, grantPermissions() {}, clearCookies: () => cookies.clear() });

  /** Nothing here asks before it leaves a page. */
  on() {}

  async goto(url) {
    if (new URL(url).origin !== location.origin) return this.#load(url);
    location.assign(url);
    await pass(FRAME_MS);
  }

  async close() {
    if (!this.#window) return;
    // React Query's listeners outlive a page, and would keep it in memory.
    const { focusManager, onlineManager } = await import("@tanstack/react-query");
    for (const { listeners } of [focusManager, onlineManager]) listeners.clear();
    endWorkers();
    await dropTimers();
    const closing = this.#window.happyDOM.close();
    await pass(FRAME_MS);
    await closing;
  }

  async #load(url) {
    // No test comes back to an origin, so only the storage of the present one is kept.
    const isSameOrigin = this.#window?.location.origin === new URL(url).origin;
    const stored = isSameOrigin ? { ...localStorage } : {};
    await this.close();
    if (!isSameOrigin) globalThis.indexedDB = new IDBFactory();
    this.serial = this.serial.forNextPage();
    this.#window = openWindow(url, this);
    for (const [key, text] of Object.entries(stored)) localStorage.setItem(key, text);
    window.addEventListener("error", ({ message }) => this.errors.push(message));
    document.body.innerHTML = BODY;
    this.user = userEvent.setup({ document, delay: null, pointerEventsCheck: 0 });
    Object.assign(navigator.clipboard, clipboard());
    forgetModules();
    await import("../../../src/ui/main.tsx");
    await pass(FRAME_MS);
  }
}
