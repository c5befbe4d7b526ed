import { button, card, chooseFiles, enter, expect, SLOW } from "./console.ts";
import { asFile, openView } from "./station.ts";

// Under Vitest, `in-process/ledger.ts` takes the place of this file.
export { cableTo, startLedger, test } from "./served-ledger.ts";

export const expectPassed = (page, count) =>
  expect(page.getByLabel("Figures").locator("div", { hasText: /^Passed/ })).toHaveText(
    new RegExp(`^Passed${count}\\b`),
    SLOW,
  );

export async function plugIn(page, ...ports) {
  for (const port of ports) await button(card(page, `Simulated ${port}`), "Good").click();
}

export async function enterToken(page, url, token) {
  await page.goto(`${url}#/station/line`);
  await enter(page, "Token", token);
  await expect(card(page, "This browser")).toBeVisible();
}

export async function addToken(admin, name) {
  const tokens = card(admin, "Tokens");
  await enter(tokens, "Name", name);
  await expect(tokens).toContainText(`The token for ${name} is shown only this once.`);
  return tokens.getByLabel("New token", { exact: true }).inputValue();
}

export async function takeRoster(page, profile) {
  await openView(page, "Setup");
  await chooseFiles(page, "Choose or drop a profile", asFile("profile.yaml", profile));
  await button(page, "Take the ledger's roster").click();
  await expect(card(page, "Profile")).toContainText("Ready for");
}

export async function startRehearsal(page, reserve) {
  await openView(page, "Run");
  await page.getByLabel("Operator").fill("Ada");
  await page.getByLabel("Units", { exact: true }).selectOption("rehearsal");
  await expect(page.getByText("Simulated units, shared ledger")).toBeVisible();
  await page.getByLabel("Serials to reserve").fill(String(reserve));
  await button(page, "Start").click();
  await button(page.getByRole("dialog"), "Start").click();
}
