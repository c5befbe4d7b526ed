import {
  button,
  card,
  connectAdapter,
  connectSimulator,
  expect,
  frames,
  joinNetwork,
  openCapture,
  openPanel,
  test,
  topBar,
  typeCommand,
} from "../support/console.ts";
import { hangWorker } from "../support/hang.ts";

// A service worker would answer from its cache, past the routes that break a download here.
test.use({ serviceWorkers: "block" });

const failure = (page, text) => page.getByRole("alert").filter({ hasText: text });

async function expectWorkingLink(page, value) {
  await typeCommand(page, `util_itoa value=${value}`);
  await expect(frames(page).last()).toContainText(`string="${value}"`);
}

test("a part that cannot be loaded leaves the rest alive, and loads at the next try", async ({ page }) => {
  await page.route(/\/(gpio-panel|drawer|timeline|station-page)-[^/]*\.js$/, (route) => route.abort());
  async function mend(name) {
    await button(failure(page, `${name} failed`), "Try again").click();
    await expect(failure(page, `${name} failed`)).toBeHidden();
  }
  await connectSimulator(page);
  await mend("The traffic drawer");
  await page.getByRole("navigation").getByRole("link", { name: "GPIO" }).click();
  await expect(failure(page, "This panel failed")).toBeVisible();
  await expectWorkingLink(page, 71);
  await openPanel(page, "System");
  await page.goBack();
  await mend("This panel");
  await button(page, "Read all pins").click();
  await expect(button(page, "PF0: mode unknown; low")).toBeVisible();
  await button(page, "Disconnect").click();
  await openCapture(page, "fixtures/bundle-v1.zip");
  await mend("The timeline");
  await expect(card(page, "Timeline")).toBeVisible();
  await button(page, "Close").click();
  await button(page, "Factory station").click();
  await mend("The factory station");
});

test("a worker that cannot be loaded is reported, and starts at the next try", async ({ page }) => {
  await page.route(/\/worker-[^/]*\.js$/, (route) => route.abort(), { times: 1 });
  await button(page, "Try the simulator").click();
  await expect(page.getByRole("alert")).toContainText("it could not be loaded");
  await button(page, "Restart the worker").click();
  await expect(topBar(page)).toContainText("Connected");
});

test("a worker that crashes or hangs fails its job and is restarted on its port, with the log kept", async ({
  overSerial,
}) => {
  const { page } = await overSerial({ faults: ["no-dhcp"] });
  await connectAdapter(page, "Wi-Fi");
  await expectWorkingLink(page, 71);
  await joinNetwork(page, "Workshop", "gecko-demo");
  await expect(page.locator("[aria-current=step]")).toContainText("Getting an address");
  await page.workers()[0].evaluate(() => void setTimeout(() => reportError(new Error("out of luck")), 50));
  await expect(card(page, "Join a network").getByRole("alert")).toContainText("out of luck");
  await expect(topBar(page)).toContainText("Link lost");
  await button(page, "Restart the worker").click();
  await expect(topBar(page)).toContainText("Connected");
  await expectWorkingLink(page, 72);

  await expect.poll(() => page.workers().length).toBe(1);
  await hangWorker(page);
  await expect(page.getByRole("alert")).toContainText("does not answer");
  await button(page, "Restart the worker").click();
  await expect(page.getByRole("alert")).toHaveCount(0);
  await expect(topBar(page)).toContainText("Connected");
  await expectWorkingLink(page, 73);
  await page.getByLabel("Search the traffic").fill('util_itoa string="7');
  await expect(frames(page)).toHaveText([/"71"/, /"72"/, /"73"/]);
  const ids = await frames(page).evaluateAll((rows) => rows.map(({ id }) => Number(id.replace("row-", ""))));
  expect(ids).toEqual([...new Set(ids)].sort((a, b) => a - b));
});
