import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { button, card, expect, test } from "../e2e/support/console.ts";
import { spawnWgm } from "../e2e/support/wgm.ts";
import { pcapngHeader, pcapngPacket } from "../src/diagnostics/captures/pcapng-writer.ts";
import { concat } from "../src/protocol/bytes.ts";
import { encode } from "../src/protocol/codec.ts";
import { senderOf } from "../test-support/frames.ts";
import { realisticMix } from "./realistic-mix.ts";

const SIZES = [100_000, 1_000_000];

function writeCapture(folder, count) {
  const mix = realisticMix().map((message) => ({ from: senderOf(message), bytes: encode(message) }));
  const packets = Array.from({ length: count }, (_, index) =>
    pcapngPacket({ ...mix[index % mix.length], at: 1_767_225_600_000 + index }),
  );
  const path = join(folder, `${count}.pcapng`);
  writeFileSync(path, concat([pcapngHeader(), ...packets]));
  return path;
}

async function timed(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

test("opening ten times the frames", async ({ page }) => {
  const folder = mkdtempSync(join(tmpdir(), "wgm-"));
  const times = { "the page": [], "wgm decode": [] };
  await page.evaluate(() => {
    window.longest = 0;
    new PerformanceObserver((list) => {
      window.longest = Math.max(window.longest, ...list.getEntries().map(({ duration }) => duration));
    }).observe({ type: "longtask" });
  });
  for (const count of [1000, ...SIZES]) {
    const path = writeCapture(folder, count);
    const inPage = await timed(async () => {
      await page.getByLabel("Open a capture or a support bundle").setInputFiles(path);
      if (count === SIZES[1]) await expect(page.getByRole("progressbar")).toHaveAttribute("value", /\d/);
      await card(page, "Timeline").waitFor({ timeout: 300_000 });
    });
    await expect(card(page, "Timeline")).toContainText(`of ${count.toLocaleString("en")}`);
    await button(page, "Close").click();
    const inCli = await timed(
      () => new Promise((resolve) => spawnWgm(["decode", path, "--json"]).on("close", resolve).stdout.resume()),
    );
    // The first, small one only loads the page's code.
    if (count === 1000) await page.evaluate("window.longest = 0");
    else
      for (const [name, ms] of [
        ["the page", inPage],
        ["wgm decode", inCli],
      ])
        times[name].push(ms);
  }
  for (const [name, [small, large]] of Object.entries(times)) {
    console.log(
      `${name}: a million frames take ${(large / small).toFixed(1)} times as long as 100,000 (${(large / 1000).toFixed(1)} s)`,
    );
  }
  console.log(`longest main-thread task over 50 ms: ${(await page.evaluate("window.longest")) || "none"}`);
  rmSync(folder, { recursive: true });
});
