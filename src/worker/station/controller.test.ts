import { expect, test, vi } from "vitest";
import { certificateFile } from "../../../test-support/certificates.ts";
import { inABrowser } from "../../../test-support/station-tab.ts";

const openTab = await inABrowser();

const profileWith = (limit) =>
  `version: 1\nname: T\nkeys: [{ key: 0x8000, text: "\${secret:CODE}" }]\ntests: [{ test: adc, input: 0, min: ${limit} }]`;
const fileOf = (name, as = name) => new File([certificateFile(name)], as);

async function setUp(profile = profileWith(1)) {
  const tab = await openTab();
  await tab.controller.setProfile(profile);
  await tab.controller.loadRoster({ range: "A1..A4", firstMac: "" });
  await tab.controller.changeSettings({ operator: "Ada" });
  return tab;
}

test("a tab that was opened earlier neither stores nor runs its old setup over a locked one", async () => {
  const engineer = await setUp();
  const [typing, starting] = [await openTab(), await openTab()];
  await engineer.controller.setProfile(profileWith(900));
  await engineer.controller.loadRoster({ range: "B1..B4", firstMac: "" });
  await engineer.controller.changeSettings({ byScan: true });
  await engineer.controller.changeLock("set", "4711");

  const locked = { profile: profileWith(900), roster: { name: "B1..B4" }, settings: { byScan: true }, lock: "locked" };
  await typing.controller.changeSettings({ sound: false });
  expect(await typing.controller.setSecret("CODE", "x")).toMatchObject(locked);
  await expect(typing.controller.setProfile(profileWith(1))).rejects.toThrow("is locked");
  await expect(starting.start()).rejects.toThrow("changed in another tab");
  expect((await openTab()).setup).toMatchObject(locked);
});

test("keeps an unfinished profile and its files through a reload, without a password or a key", async () => {
  const { controller } = await setUp();
  await controller.setProfile("version: 2\nname: Next\ntests:\n  - test: join\n    password: typed\n    ssid: [");
  await controller.addFiles([
    fileOf("ec.pem"),
    fileOf("ec.key"),
    fileOf("ec.key", "key.dfu"),
    new File(["wgm-sim 1"], "a.dfu"),
  ]);
  const { profile, files, roster } = (await openTab()).setup;
  expect(profile).toBe("version: 2\nname: Next\ntests:\n  - test: join\n    password: null\n    ssid: [");
  expect([files.map(({ name }) => name), roster.size]).toEqual([["ec.pem", "a.dfu"], 4]);
});

test("a file from an operator is not kept, and replaces none that is locked", async () => {
  const { controller } = await setUp("version: 1\nname: T\ncertificates: [{ file: ec.pem }]");
  const { files } = await controller.addFiles([fileOf("ec.pem")]);
  await controller.changeLock("set", "4711");
  await controller.resupplyFiles([new File(["no certificate"], "ec.pem"), fileOf("rsa.pem")]);
  expect((await controller.refresh()).why).toBeUndefined();
  expect((await openTab()).setup.fileCount).toBe(files.length);
});

test("the lock lets an operator choose the product, and decide nothing about a serial or the copy", async () => {
  const { controller, desk, backup } = await setUp();
  await controller.changeLock("set", "4711");
  expect((await controller.changeSettings({ product: "Sensor" })).settings.product).toBe("Sensor");
  for (const verdict of ["release", "scrap"])
    await expect(desk.settle({ serial: "A1", tag: "t" }, verdict)).rejects.toThrow("is locked");
  await expect(backup.declineCopy()).rejects.toThrow("is locked");
});

test("a forgotten PIN goes only together with what it has locked", async () => {
  const { controller } = await setUp();
  await controller.changeLock("set", "4711");
  await controller.forgetPin();
  expect((await openTab()).setup).toMatchObject({ lock: "none", profile: "", roster: undefined });
});

test("runs real units on its own ledger only after a running copy has been declined", async () => {
  const tab = await setUp("version: 1\nname: T");
  await expect(tab.start()).rejects.toThrow("no running copy");
  await tab.backup.declineCopy();
  const running = tab.start();
  await vi.waitUntil(() => tab.view?.phase === "running");
  tab.controls.stop();
  await running;
});
