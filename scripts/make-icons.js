// Draws the PNG icons of the installed page from public/icon.svg. Run it when that changes, and commit them.
import { readFileSync } from "node:fs";
import { chromium } from "@playwright/test";
import { runnerImport } from "vite";

const { theme_color, icons } = JSON.parse(readFileSync("public/manifest.webmanifest", "utf8"));
const { module } = await runnerImport("./e2e/support/chromium.ts");
const browser = await chromium.launch(await module.launchOptions());
for (const { src, sizes, purpose } of icons) {
  const [width, height] = sizes.split("x").map(Number);
  // The system cuts a maskable icon to a shape of its own, and keeps only the middle for sure.
  const style = purpose === "maskable" ? `margin: 10%; background: ${theme_color}` : "margin: 0";
  const page = await browser.newPage({ viewport: { width, height } });
  await page.setContent(`<body style="${style}">${readFileSync("public/icon.svg", "utf8")}</body>`);
  await page.screenshot({ path: `public/${src}`, omitBackground: true });
}
await browser.close();
