import { readFileSync } from "node:fs";
import { clientOf } from "../../src/provisioning/ledger-client/client.ts";
import { publishProduct } from "../../src/provisioning/ledger-client/publish.ts";
import { macOf, planOf } from "../../test-support/station.ts";
import { agree, button, card, chooseFiles, enter, expect, SLOW } from "../support/console.ts";
import {
  addToken,
  cableTo,
  enterToken,
  expectPassed,
  plugIn,
  startLedger,
  startRehearsal,
  test,
} from "../support/line.ts";
import { asFile, openView, rowsOf, tileWord } from "../support/station.ts";

const SIGNED = `identity: { ca: ca.pem, signer: ca, subject: { CN: "\${serial}" }, days: 30, storeAt: 0x8100 }`;
const profileOf = (version) => `version: 2
name: Thermostat
product: Thermostat
ledger: any
mac: roster
keys: [{ key: 0x8000, text: "\${serial} build ${version}" }, { key: client_pw, value: "\${secret:WIFI}" }]
${version > 1 ? SIGNED : ""}`;
const ROSTER = ["serial,mac", ...Array.from({ length: 12 }, (_, at) => `T${at + 1},${macOf(at + 1)}`)].join("\n");
const CA = asFile("ca.pem", readFileSync("fixtures/identity/ec-ca.pem"));

/** From version 2 on, the ledger signs each unit's certificate. */
async function publish(admin, version) {
  const name = "Thermostat";
  await openView(admin, "Setup");
  await admin.getByLabel("Profile text").fill(profileOf(version));
  await chooseFiles(admin, "Choose or drop the image, certificates, or a ZIP of them", CA);
  await chooseFiles(admin, "Choose or drop a roster", asFile(`${name}.csv`, ROSTER));
  await expect(card(admin, "Roster")).toContainText(`${name}.csv`);
  await expect(admin.getByText("Reading the roster…")).toHaveCount(0);
  await enter(admin, "WIFI", "admin-secret");
  await expect(card(admin, "Profile")).toContainText("Ready for 12");
  await openView(admin, "Line");
  await button(admin, "Publish the setup").click();
  await agree(admin, "Publish");
  await expect(rowsOf(admin, "Products").filter({ hasText: name })).toContainText(`${name}${version}`);
}

/** As an admin does it on another machine. */
async function publishElsewhere(client, version) {
  const secrets = { WIFI: "admin-secret" };
  const plan = await planOf({ profile: profileOf(version), roster: ROSTER, files: { "ca.pem": CA.buffer }, secrets });
  await publishProduct(client, { ...plan, roster: { ...plan.roster, name: "Thermostat.csv" } }, {});
}

// Two stations on two products are tested on the fake clock, in src/worker/station/shared-line.test.ts.
test("a station follows the approved product, and an admin withdraws it and makes the repairs", async ({ page }) => {
  test.slow();
  const original = await startLedger("--program", "ca=test-support/file-signer.mjs");
  const [cable, truth] = [await cableTo(original), clientOf(original.url, original.adminToken)];
  await enterToken(page, cable.url, original.adminToken);
  await publish(page, 1);
  await enter(page, "Token", await addToken(page, "North"));
  await expect(page.getByText("North is online")).toBeVisible();
  await page.reload();
  await openView(page, "Run");
  await page.getByLabel("Product", { exact: true }).selectOption("Thermostat");
  const missing = card(page, "The station needs these before it can start");
  await expect(missing).toBeVisible();
  await enter(missing, "WIFI", "station-secret");
  await startRehearsal(page, 2);
  await expectPassed(page, 4);

  await test.step("a unit that passes in an outage, with a profile that is no longer approved, is held", async () => {
    const flags = page.getByRole("alert").filter({ hasText: "while that station was offline" });
    await openView(page, "Line");
    await enter(page, "Token", original.adminToken);
    await expect(page.getByRole("list", { name: "What the stations run" })).toContainText(
      /Thermostat, version 1.*admin/,
      SLOW,
    );
    await openView(page, "Run");
    await cable.cutOnceInStep();
    await publishElsewhere(truth, 2);
    await plugIn(page, 2);
    await expectPassed(page, 5);
    cable.isCut = false;
    await expect(page.getByText("The station has changed over to Thermostat, version 2")).toBeVisible(SLOW);
    await openView(page, "Line");
    await expect(button(flags, "Clear")).toHaveCount(1, SLOW);
    await openView(page, "Run");
    await expect(flags).toHaveCount(1, SLOW);
    await expect(tileWord(page, "Simulated 2")).toHaveText("HOLD");
    await button(card(page, "Simulated 2"), "Try again").click();
    await expect(tileWord(page, "Simulated 2")).toHaveText("PASS", SLOW);
    const { facts } = await truth.call("facts", {});
    expect(facts.filter(({ kind }) => kind === "signature").map(({ by }) => by)).toEqual(["North"]);
  });

  await openView(page, "Line");
  await button(rowsOf(page, "Products"), "Withdraw").click();
  await agree(page, "Withdraw");
  await openView(page, "Run");
  await expect(tileWord(page, "Simulated 1")).toHaveText("STOPPED", SLOW);
  await expect(page.getByRole("status").filter({ hasText: '"Thermostat" is withdrawn' })).toBeVisible();
  await expect(button(page, "Start")).toBeDisabled();
  expect(JSON.stringify(await page.context().storageState({ indexedDB: true }))).not.toContain("-secret");

  await page.context().clearCookies();
  await enterToken(page, original.url, original.adminToken);
  cable.close();
  const stateOfFirst = async () => (await truth.call("claims", {})).claims.find(({ serial }) => serial === "T1").state;
  await openView(page, "Unfinished");
  await enter(page, "Any other unit, by serial", "T1");
  await button(page, "Scrap").click();
  await agree(page, "Scrap");
  await expect.poll(stateOfFirst).toBe("scrapped");
  await button(page, "Take the scrap back").click();
  await agree(page, "Take the scrap back");
  await expect.poll(stateOfFirst).not.toMatch(/scrapped|passed/);

  await openView(page, "Line");
  await button(rowsOf(page, "Rosters"), "Retire").click();
  await agree(page, "Retire");
  await publish(page, 3);
  expect(await truth.call("rosters", {})).toEqual([]);
  await button(page, "Use the retired roster again").click();
  await agree(page, "Publish");
  await expect.poll(() => truth.call("rosters", {})).toMatchObject([{ name: "Thermostat.csv" }]);

  const restored = await original.restore();
  const awaited = async () =>
    (await clientOf(restored.url, original.adminToken).call("line", {})).stations.filter((each) => each.isAwaited);
  expect(await awaited()).toMatchObject([{ station: "North" }]);
  await page.context().clearCookies();
  await enterToken(page, restored.url, original.adminToken);
  await button(rowsOf(page, "Stations").filter({ hasText: "North" }), "Write off").click();
  await agree(page, "Write off");
  await expect.poll(awaited).toEqual([]);
  await restored.close();
});

test("sets a webhook, shows its secret once, renews it, and removes it", async ({ page, ledger }) => {
  const truth = clientOf(ledger.url, ledger.adminToken);
  await enterToken(page, ledger.url, ledger.adminToken);
  await enter(page, "Post records to", "ftp://127.0.0.1/");
  await expect(card(page, "Webhook").getByRole("alert")).toBeVisible();
  await enter(page, "Post records to", `${ledger.url}hook`);
  const secret = page.getByLabel("Secret for the receiver", { exact: true });
  await expect(secret).toHaveValue(/^whsec_/);
  const former = await secret.inputValue();
  await button(page, "New secret").click();
  await agree(page, "Make a new secret");
  await expect(secret).toHaveValue(new RegExp(`^(?!${former.replaceAll("+", "\\+")})whsec_`));
  expect(await truth.call("webhook", {})).toMatchObject({ url: expect.stringContaining(ledger.url) });
  await button(page, "Stop posting").click();
  await agree(page, "Stop posting");
  await expect(secret).toHaveCount(0);
  expect(await truth.call("webhook", {})).toBeNull();
});
