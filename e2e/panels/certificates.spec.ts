import { FIXTURE_PASSWORD, certificateFile as file, certificatePath as path } from "../../test-support/certificates.ts";
import {
  button,
  card,
  chooseFiles,
  connectAdapter,
  connectSimulator,
  expect,
  frames,
  test,
} from "../support/console.ts";

const choose = (page, ...names) => chooseFiles(page, "Choose or drop certificates", names.map(path));

async function unlock(page, password) {
  await page.getByLabel(/^Password of/).fill(password);
  await button(page, "Unlock").click();
}

test("adds a chain and its key over Web Serial with the exact bytes, after a failure, and deletes", async ({
  overSerial,
}) => {
  const faults = ["reboot=x509_add_certificate_data,skip=1", "drop-response=x509_add_private_key_data,skip=1"];
  const { page, modules } = await overSerial({ faults });
  const store = () => modules[0].simulator.firmware.certificates;
  await connectAdapter(page, "Certificates");
  await choose(page, "rsa-legacy.p12");
  await unlock(page, "wrong");
  await expect(page.getByRole("alert")).toContainText("does not open with this password");
  await unlock(page, FIXTURE_PASSWORD);
  await expect(card(page, "Add")).toContainText(/CN=rsa-deviceIssuerO=Example, CN=Example RootValid.*RSA 2048/);
  await button(page, "Add to module").click();
  await expect(page.getByRole("alert")).toContainText("add this one again");
  await button(page, "Add to module").click();
  await expect(card(page, "Add")).toContainText("Added the private key", { timeout: 15_000 });
  await expect(card(page, "Flash").getByRole("listitem")).toHaveText([/rsa-device.*key added here/, /Example RootCA/]);
  expect(
    store()
      .all()
      .map(({ der }) => der),
  ).toEqual([file("rsa.der"), file("ca.der")]);
  expect(store().privateKeyOf(store().all()[0].fingerprint).der).toEqual(file("rsa-key.der"));
  modules[0].simulator.reset();
  await expect(card(page, "Flash").getByRole("listitem").first()).toContainText("key lost at a reset");

  await button(page, /^Delete .*rsa-device/).click();
  await button(page.getByRole("dialog"), "Delete").click();
  await expect(card(page, "Flash").getByRole("listitem")).toHaveText([/Example Root/]);
  await button(page, "Reset stores").click();
  await button(page.getByRole("dialog"), "Reset").click();
  await expect(card(page, "Flash")).toContainText("No certificate.");
  expect(store().all()).toEqual([]);
});

test("names what is wrong with a file, takes pasted text, and keeps secrets out of the log and storage", async ({
  page,
}) => {
  await page.clock.setFixedTime(new Date("2200-01-01"));
  await connectSimulator(page, "Certificates");
  await choose(page, "rsa.csr");
  await expect(page.getByRole("alert")).toContainText("rsa.csr is a signing request");
  await choose(page, "ec.pem", "rsa.key");
  await expect(page.getByRole("alert")).toContainText("does not match");
  await expect(card(page, "Add")).toContainText("It expired on");
  await expect(button(page, "Add to module")).toBeDisabled();
  await button(card(page, "Add"), "Clear").click();

  await page.getByText("Or paste text").click();
  await page.getByLabel("Pasted text").fill(Buffer.concat(["ec.pem", "ec-encrypted.key"].map(file)).toString());
  await button(page, "Read text").click();
  await unlock(page, FIXTURE_PASSWORD);
  await page.getByLabel("Send it encrypted").check();
  await page.getByLabel("Store", { exact: true }).selectOption("1");
  await button(page, "Add to module").click();
  await expect(card(page, "RAM")).toContainText("key added here");
  await expect(card(page, "Add")).toContainText("after every reset");
  // The log draws only the rows in view, so each command is searched for.
  for (const name of ["x509_add_private_key_data", "x509_add_private_key_finish"]) {
    await page.getByLabel("Search the traffic").fill(name);
    await expect(frames(page).first()).toContainText(new RegExp(`command${name}.*\\*{8}`));
  }
  await page.getByLabel("Search the traffic").fill("x509_add_private_key");
  await expect(frames(page).first()).toContainText(/x509_add_private_key(?!_)/);
  const kept = await page.evaluate(async () =>
    JSON.stringify([localStorage, sessionStorage, await indexedDB.databases(), location.href, document.body.outerHTML]),
  );
  for (const secret of [FIXTURE_PASSWORD, "PRIVATE KEY"]) expect(kept).not.toContain(secret);

  await choose(page, "ec.der");
  await button(page, "Add to module").click();
  await expect(page.getByRole("alert")).toContainText("has this certificate already. 0x0194");
});
