import { expect, test } from "../support/console.ts";
import { KeptTab } from "../support/kept-tab.ts";

test("a tab that is kept for the next test has nothing left of the last one", async ({ tab: page, site }) => {
  const traces = () =>
    page.evaluate(async () => ({
      local: localStorage.length,
      databases: (await indexedDB.databases()).length,
      files: (await Array.fromAsync((await navigator.storage.getDirectory()).keys())).length,
      locks: (await navigator.locks.query()).held.filter(({ name }) => name === "trace").length,
      cookie: document.cookie,
    }));
  const tab = new KeptTab(page, site);
  await page.goto(`${site}blank`);
  await page.evaluate(async () => {
    localStorage.setItem("trace", "1");
    await new Promise((resolve) => indexedDB.open("trace").addEventListener("success", resolve));
    await (await navigator.storage.getDirectory()).getFileHandle("trace", { create: true });
    await new Promise((resolve) => navigator.locks.request("trace", () => new Promise(() => resolve())));
  });
  await page.context().addCookies([{ name: "trace", value: "1", url: site }]);
  expect(await traces()).toEqual({ local: 1, databases: 1, files: 1, locks: 1, cookie: "trace=1" });
  expect(await tab.reset()).toBe(true);
  await expect.poll(traces).toEqual({ local: 0, databases: 0, files: 0, locks: 0, cookie: "" });
});
