import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { Random } from "../../src/simulator/random.ts";
import {
  test as base,
  button,
  card,
  chooseFiles,
  connectSimulator,
  expect,
  frames,
  joinNetwork,
  openPanel,
  topBar,
} from "../support/console.ts";
import { takeViolations } from "../support/content-policy.ts";
import { chooseImage, startUpdate } from "../support/firmware.ts";
import { panelTitles } from "../support/panel-tour.ts";
import { staticHost } from "../support/static-host.ts";

const FIRST_SCREEN_BYTES = 150_000;

const test = base.extend({
  host: async ({ playwright: _ }, use) => {
    const host = await staticHost();
    await use(host);
    host.stop();
  },
});

/** Gathers all that should not happen to a page or its workers: a violation, an error, a request that fails or leaves `home`. */
async function watch(page, home) {
  const troubles = [];
  const report = () =>
    self.addEventListener("securitypolicyviolation", (event) =>
      console.error(`${event.sourceFile} violates ${event.violatedDirective}: ${event.blockedURI}`),
    );
  await page.addInitScript(report);
  page.on("worker", (worker) => worker.evaluate(report).catch(() => {}));
  page.on("console", (message) => message.type() === "error" && troubles.push(message.text()));
  page.on("pageerror", (error) => troubles.push(error.message));
  page.on("request", (request) => request.url().startsWith(home) || troubles.push(request.url()));
  page.on("requestfailed", (request) => {
    const { errorText } = request.failure();
    // A navigation cancels what the browser was still fetching, such as the tab's icon.
    if (errorText !== "net::ERR_ABORTED") troubles.push(`${request.url()} failed: ${errorText}`);
  });
  return troubles;
}

/** Connects, and calls `look` on every panel. */
async function visitPanels(page, look) {
  await connectSimulator(page);
  const titles = await panelTitles(page);
  expect(titles.length).toBeGreaterThan(15);
  for (const title of titles) {
    await openPanel(page, title);
    await look?.(title);
  }
}

/** Opens the palette and the station, and has the worker load chunks of its own. */
async function visitTheRest(page) {
  await openPanel(page, "Certificates");
  await chooseFiles(page, "Choose or drop certificates", "fixtures/certificates/rsa.pem");
  await expect(page.getByRole("main")).toContainText("CN=rsa-device");
  await openPanel(page, "Wi-Fi");
  await joinNetwork(page, "Workshop", "gecko-demo");
  await expect(topBar(page)).toContainText("Workshop");
  await page.keyboard.press("Control+k");
  await expect(page.getByRole("dialog")).toBeVisible();
  await page.keyboard.press("Escape");
  const loaded = page.waitForResponse(/station-page/);
  await page.evaluate(() => location.assign("#/station"));
  await loaded;
  await expect(page.getByRole("navigation", { name: "Panels" })).toBeHidden();
}

const controlled = (page) =>
  expect.poll(() => page.evaluate(() => navigator.serviceWorker.controller?.state)).toBe("activated");
const offer = (page) => page.getByRole("complementary", { name: "New version" });
const entryOf = (page) => page.locator("script[src]").getAttribute("src");

async function publishAndNotice(host, version, page) {
  await host.publish(version);
  await page.evaluate(() => window.dispatchEvent(new Event("online")));
  await expect(offer(page)).toBeVisible();
}

/** Keeps the worker's news from the page until `releaseWorker()`, so that a job that has begun lasts as long as the test needs. */
function holdWorker(page) {
  return page.workers()[0].evaluate(() => {
    const { postMessage } = MessagePort.prototype;
    const held = [];
    MessagePort.prototype.postMessage = function (...message) {
      const send = () => postMessage.apply(this, message);
      // This is how comlink marks a call.
      if (message[0]?.type === "APPLY") held.push(send);
      else send();
    };
    self.releaseWorker = () => {
      MessagePort.prototype.postMessage = postMessage;
      for (const send of held) send();
    };
  });
}

async function accept(page) {
  await Promise.all([page.waitForEvent("load"), button(offer(page), "Reload").click()]);
}

test("the first screen loads at most 150 kB of JavaScript and CSS, gzipped", async ({ page, site }) => {
  const files = new Set();
  page.on("request", (request) => files.add(request.url().slice(site.length)));
  await page.reload({ waitUntil: "networkidle" });
  await expect(button(page, "Try the simulator")).toBeVisible();
  const code = [...files].filter((file) => /\.(js|css)$/.test(file));
  const bytes = code.reduce((sum, file) => sum + gzipSync(readFileSync(`dist/web/${file}`)).length, 0);
  console.log(`The first screen loads ${bytes} bytes, gzipped, in ${code.length} files.`);
  expect(code).toEqual(expect.arrayContaining([expect.stringMatching(/\.js$/), expect.stringMatching(/\.css$/)]));
  expect(bytes).toBeLessThanOrEqual(FIRST_SCREEN_BYTES);
});

test("under wgm serve, each panel fits into 360 px and has its manual, and the policy holds for the page and the worker", async ({
  tab: page,
  site,
  request,
}) => {
  const troubles = await watch(page, site);
  const usual = page.viewportSize();
  await page.setViewportSize({ width: 360, height: 740 });
  await page.goto(site);
  await visitPanels(page, async (title) => {
    const overflow = await page.evaluate(() =>
      [document.documentElement, document.querySelector("main")].map((box) => box.scrollWidth - box.clientWidth),
    );
    expect([title, overflow]).toEqual([title, [0, 0]]);
    const url = new URL(await page.getByRole("link", { name: "Manual" }).evaluate(({ href }) => href));
    expect(await (await request.get(url.href)).text()).toContain(url.hash ? `id="${url.hash.slice(1)}"` : "<h1");
  });
  await page.setViewportSize(usual);
  await button(page, "Show the traffic").click();
  await visitTheRest(page);
  expect(troubles).toEqual([]);
  // A timer, because the debugger's own code is exempt.
  await page.workers()[0].evaluate(() => void setTimeout("0"));
  await expect.poll(() => troubles.join()).toContain("violates script-src");
  takeViolations();
});

test.describe("on a plain host, under a sub-path", () => {
  // A blank page, so that nothing is stored from `wgm serve` first.
  test.use({ serviceWorkers: "allow", page: ({ tab }, use) => use(tab) });

  test("can be installed, outlives an incomplete update, and starts with the host stopped, with every panel", async ({
    page,
    host,
  }) => {
    const troubles = await watch(page, host.url);
    await page.goto(host.url);
    await controlled(page);
    const devtools = await page.context().newCDPSession(page);
    const { installabilityErrors } = await devtools.send("Page.getInstallabilityErrors");
    // Playwright's contexts are all incognito.
    expect(installabilityErrors.filter(({ errorId }) => errorId !== "in-incognito")).toEqual([]);
    expect(await devtools.send("Page.getAppManifest")).toMatchObject({ errors: [], manifest: { startUrl: host.url } });
    await expect(offer(page)).toBeHidden();

    await host.publish("incomplete");
    host.lose("icon-192.png");
    const fate = await page.evaluate(async () => {
      const { installing } = await (await navigator.serviceWorker.ready).update();
      if (installing?.state === "installing")
        await new Promise((resolve) => installing.addEventListener("statechange", resolve));
      return (await navigator.serviceWorker.ready).waiting ? "kept" : "dropped";
    });
    expect(fate).toBe("dropped");

    host.stop();
    await page.goto("about:blank");
    await page.goto(`${host.url}?from=bookmark`);
    await visitPanels(page);
    await visitTheRest(page);
    expect(troubles).toEqual([]);
    await page.evaluate(() => document.head.append(Object.assign(document.createElement("script"), { text: "0" })));
    await expect.poll(() => troubles.join()).toContain("violates script-src");
    await expect.poll(() => takeViolations().join()).toContain("script-src");
  });

  test("an update waits for a write, also when another tab takes it, and the old page keeps its chunks", async ({
    page,
    context,
    host,
  }) => {
    const troubles = await watch(page, host.url);
    await page.goto(host.url);
    await controlled(page);
    const first = await entryOf(page);
    await connectSimulator(page, "Firmware");
    await chooseImage(page, new Random(2).bytes(4000));
    await startUpdate(page);
    await frames(page).filter({ hasText: "dfu_" }).first().waitFor();
    await holdWorker(page);
    await publishAndNotice(host, "v2", page);
    await expect(offer(page)).toContainText(/has to wait until this has ended: .*firmware/i);
    await button(offer(page), "Reload").click({ force: true });

    const other = await context.newPage();
    await other.goto(host.url);
    await accept(other);
    expect(await entryOf(other)).toContain("v2-");
    await publishAndNotice(host, "v3", other);
    await accept(other);
    await publishAndNotice(host, "v4", other);
    await accept(other);
    expect(await entryOf(other)).toContain("v4-");
    await expect(offer(other)).toBeHidden();
    // v2 is gone. The first version has a page, and v3 had one when v4 took over.
    expect(await other.evaluate(() => caches.keys())).toHaveLength(3);

    await page.bringToFront();
    await expect(button(offer(page), "Reload")).toBeDisabled();
    await page.workers()[0].evaluate("releaseWorker()");
    await expect(card(page, "Update")).toContainText("The new firmware has booted");
    await expect(button(offer(page), "Reload")).toBeEnabled();
    expect(await entryOf(page)).toBe(first);
    await openPanel(page, "Wi-Fi");
    await button(page, "Scan").click();
    await expect(button(offer(page), "Reload")).toBeDisabled();
    await holdWorker(page);
    await expect(offer(page)).toContainText("the work under way");
    await expect(button(offer(page), "Reload")).toBeDisabled();
    await page.workers()[0].evaluate("releaseWorker()");
    await accept(page);
    expect(await entryOf(page)).toContain("v4-");
    expect(troubles).toEqual([]);
  });
});
