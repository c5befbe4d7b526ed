/** There is no such file, so this is a line of text. With the console's origin and headers, it stays in its process. */
const BLANK = "blank";

/** Calls whose effect outlasts a page and cannot be taken back simply. */
function lastingCalls(page) {
  return [
    [page, ["addInitScript", "exposeFunction"]],
    [page.clock, ["install", "setFixedTime", "setSystemTime"]],
    [page.context(), ["addInitScript", "route", "grantPermissions", "setOffline"]],
  ];
}

/**
 * A tab that one test after another uses. Its process keeps the fonts and the compiled code of the console, which are
 * half of what a short test costs. Each test still loads the page anew, with nothing stored.
 */
export class KeptTab {
  #site;
  #isSpoilt = false;
  #origins = new Set();

  constructor(page, site) {
    this.page = page;
    this.#site = site;
    for (const [owner, names] of lastingCalls(page)) {
      for (const name of names) {
        const call = owner[name].bind(owner);
        owner[name] = (...args) => {
          this.#isSpoilt = true;
          return call(...args);
        };
      }
    }
    page.on("load", () => this.#origins.add(new URL(page.url()).origin));
    page.on("crash", () => {
      this.#isSpoilt = true;
    });
  }

  /** Takes back all that a test has done. Says whether that was possible. */
  async reset() {
    const { page } = this;
    if (this.#isSpoilt || page.isClosed()) return false;
    const context = page.context();
    for (const other of context.pages()) if (other !== page) await other.close();
    for (const event of ["console", "dialog", "pageerror", "request", "requestfailed", "worker"])
      page.removeAllListeners(event);
    await page.unrouteAll();
    await page.goto(this.#site + BLANK);
    const devtools = await context.newCDPSession(page);
    await Promise.all([
      ...[...this.#origins].map((origin) =>
        devtools.send("Storage.clearDataForOrigin", { origin, storageTypes: "all" }),
      ),
      devtools.send("Page.resetNavigationHistory"),
      context.clearCookies(),
      page.emulateMedia({ colorScheme: "light" }),
      page.mouse.move(0, 0),
    ]);
    this.#origins.clear();
    await devtools.detach();
    return true;
  }

  close() {
    return this.page.context().close();
  }
}

/** Holds what has `reset` and `close` from one test to the next. */
export class Shelf {
  #kept;

  take() {
    const kept = this.#kept;
    this.#kept = undefined;
    return kept;
  }

  async putBack(used) {
    if (!this.#kept && (await used.reset())) this.#kept = used;
    else await used.close();
  }
}
