import { execFileSync } from "node:child_process";
import { X509Certificate } from "node:crypto";
import { readFileSync } from "node:fs";
import { IDENTITY } from "../../test-support/private-keys.ts";
import { heldBy, macOf } from "../../test-support/station.ts";
import { button, card, chooseFiles, download, enter, expect, SLOW, test } from "../support/console.ts";
import { asFile, openView, rowsOf, setUpVersion2, startOnPorts, tileWord } from "../support/station.ts";

test("revokes a unit on its history, saves a list that OpenSSL reads, and replaces the board", async ({
  overSerial,
}) => {
  const { page, modules } = await overSerial({ mac: macOf(1, "00:0b:57") });
  const [{ simulator }] = modules;
  await setUpVersion2(page, { identity: IDENTITY });
  const [pem, key] = ["pem", "key"].map((end) => asFile(`ca.${end}`, readFileSync(`fixtures/identity/ec-ca.${end}`)));
  await chooseFiles(page, "Choose or drop the image", [pem, key]);
  await enter(page, "CA", "test-ca");
  await expect(card(page, "Profile")).toContainText("Ready for 8 units");
  await startOnPorts(page);
  await expect(tileWord(page, "Port 1")).toHaveText("PASS", SLOW);
  const { serial } = heldBy(simulator);
  const { serialNumber } = new X509Certificate(simulator.flash.certificates.at(-1).der);

  await openView(page, "Unfinished");
  await enter(page, "Any other unit, by serial", serial);
  const certificates = rowsOf(page, `Certificates of ${serial}`);
  await expect(certificates).toContainText([new RegExp(`^${serialNumber}.*Example Unit CA.*in use$`)]);
  const dialog = page.getByRole("dialog");
  async function decide(action, reason) {
    await button(card(page, "Unit"), action).click();
    await enter(dialog, "Reason", reason);
    await expect(dialog).toContainText("It is recorded.");
    await button(dialog, "Close").click();
  }
  await decide("Revoke", "stolen");
  await expect(certificates).toContainText([/revoked$/]);

  await button(page, "Revocation list").click();
  await chooseFiles(dialog, "Choose the CA's certificate", pem);
  await chooseFiles(dialog, "Choose the CA's key", key);
  await button(dialog, "Save").click();
  await expect(dialog).toContainText("key is locked");
  await dialog.getByLabel("The key's password").fill("test-ca");
  const input = await download(page, button(dialog, "Save"));
  const listed = execFileSync("openssl", "crl -CAfile fixtures/identity/ec-ca.pem -noout -text".split(" "), {
    input,
    stdio: "pipe",
  });
  expect(String(listed)).toContain(`Serial Number: ${serialNumber}`);
  await button(dialog, "Close").click();

  await decide("Replace the board", "found broken");
  await expect(card(page, "Unit")).toContainText(
    /Ada revoked .* stolen.*Ada replaced the board \(00:0b:57:00:00:01.* found broken/,
  );
  await openView(page, "Run");
  await expect(tileWord(page, "Port 1")).toHaveText("HOLD");
});
