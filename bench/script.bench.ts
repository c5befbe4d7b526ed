import { card, connectSimulator, expect, test } from "../e2e/support/console.ts";
import { checkScript } from "../src/script/check/check.ts";
import { singleFile } from "../src/script/project.ts";
import { ON_ALARM, play } from "../test-support/scripts.ts";
import { bestMs } from "./best-time.ts";
import { longScript } from "./long-script.ts";

test("ten times the source", async () => {
  function timeCheck(lines) {
    const project = singleFile(longScript(lines));
    return bestMs(() => expect(checkScript(project).diagnostics).toEqual([]));
  }
  const small = await timeCheck(15_000);
  const large = await timeCheck(150_000);
  console.log(
    `the check of 150,000 lines takes ${(large / small).toFixed(1)} times that of 15,000 (${large.toFixed(0)} ms)`,
  );
});

test("an arithmetic loop against plain JavaScript", async () => {
  const rounds = 3_000_000;
  let [wanted, got] = [];
  const plain = await bestMs(() => {
    let sum = 0;
    for (let i = 0; i < rounds; i++) sum = (Math.imul(sum, 31) + ((i / 3) | 0)) ^ (i << 2);
    wanted = sum;
  });
  const script = await bestMs(() => {
    const { machine } = play(
      `dim i, sum\n${ON_ALARM}\nwhile i < ${rounds}\nsum = (sum * 31 + i / 3) ^ (i << 2)\ni = i + 1\nend while\nend`,
    );
    while (machine.run(1e6).kind === "busy");
    got = machine.globals()[1].value;
  });
  expect(got).toBe(wanted);
  console.log(`an arithmetic loop takes ${(script / plain).toFixed(0)} times as long as in JavaScript`);
});

test("typing in 5,000 lines", async ({ page }) => {
  await connectSimulator(page, "Script");
  await page
    .getByLabel("Script files")
    .setInputFiles({ name: "main.bgs", mimeType: "text/plain", buffer: Buffer.from(longScript(5000)) });
  const editor = page.getByRole("textbox", { name: /^The text of/ });
  await expect(editor).toContainText("step0");
  await editor.press("Control+End");
  await page.waitForTimeout(2000);
  await page.evaluate(() => {
    window.longTasks = [];
    new PerformanceObserver((list) =>
      window.longTasks.push(...list.getEntries().map(({ duration }) => duration)),
    ).observe({ type: "longtask" });
  });
  for (const delay of [30, 250])
    await page.keyboard.type(`\nprocedure typed${delay}()\ncall sme_wifi_on()\ncount1 = count2 + 1\n`, { delay });
  await expect(card(page, "Check")).toContainText("main.bgs:500");
  console.log(`tasks over 50 ms while typing: ${JSON.stringify(await page.evaluate("window.longTasks"))}`);
});
