import { expect, test, vi } from "vitest";
import { loseEvents } from "../../../test-support/lossy.ts";
import { connected, failureOf, finish, onFakeClock } from "../../../test-support/rig.ts";
import { tour } from "../../../test-support/tours/storage.ts";
import { sameBytes } from "../../protocol/bytes.ts";
import { EVENTS } from "../../protocol/messages.ts";
import { RESULT } from "../../protocol/results.ts";
import { utf8 } from "../../protocol/text.ts";
import { MIB } from "../../protocol/units.ts";
import { cardActions } from "../../simulator/actions/card.ts";
import { Random } from "../../simulator/random.ts";
import { cardFile, cardFolder } from "../../simulator/world/card.ts";
import { reset } from "../system/reset.ts";
import { previewCopy } from "./copy.ts";
import { deleteFromCard, listCardFolder, makeCardFolder, renameOnCard, setCardAttributes } from "./folders.ts";
import { downloadFromCard, uploadToCard } from "./transfer.ts";

onFakeClock();

const README = utf8("This card is simulated.\r\n");
const names = async (device, path) => (await finish(listCardFolder(device, path))).entries.map(({ name }) => name);
const openFiles = (simulator) => simulator.firmware.sdCard.openFiles;

test("a 1 MiB file survives the round trip, with full buffers and a lost response on the way", async () => {
  const { device, simulator, fault } = await connected();
  const content = new Random(7).bytes(MIB);
  fault("buffers-full=sdhc_fwrite,skip=100,times=3");
  fault("drop-response=sdhc_fwrite,skip=500");
  await finish(uploadToCard(device, { path: "/logs/big.bin", content }));
  expect(sameBytes(await finish(downloadFromCard(device, "/LOGS/BIG.BIN")), content)).toBe(true);
  expect([openFiles(simulator), simulator.overlaps]).toEqual([0, 0]);
});

test("makes, renames, protects and deletes, and puts the active folder back", async () => {
  const { device, simulator, events } = await connected();
  await finish(device.call("sdhc_fchdir", { dir_name: utf8("www") }));
  await finish(makeCardFolder(device, "/logs/old"));
  await finish(uploadToCard(device, { path: "/logs/old/empty", content: utf8("") }));
  await finish(renameOnCard(device, { path: "/logs/old/empty", name: "Empty" }));
  expect(await names(device, "/logs/old")).toEqual(["Empty"]);
  expect(await finish(downloadFromCard(device, "/logs/old/empty"))).toHaveLength(0);
  expect((await failureOf(renameOnCard(device, { path: "/README.TXT", name: "WWW" }))).code).toBe(
    RESULT.already_exists,
  );
  await finish(setCardAttributes(device, { path: "/logs/old/Empty", attributes: 1 }));
  expect((await failureOf(deleteFromCard(device, { path: "/logs", folder: true }))).message).toContain("read-only");
  await finish(setCardAttributes(device, { path: "/logs/old/Empty", attributes: 0 }));
  await finish(deleteFromCard(device, { path: "/logs", folder: true }));
  expect(await names(device, "/")).toEqual(["www", "README.TXT", "serial.dat"]);
  expect([events("sdhc_fpwd").at(-1).fdir, openFiles(simulator)]).toEqual([utf8("/www"), 0]);
});

test("replaces a file only when told to, whatever its case", async () => {
  const { device } = await connected();
  const upload = { path: "/readme.txt", content: utf8("new") };
  expect((await failureOf(uploadToCard(device, upload))).message).toContain("has a file of that name");
  await finish(uploadToCard(device, { ...upload, replace: true }));
  expect(await names(device, "/")).toEqual(["logs", "www", "serial.dat", "readme.txt"]);
  expect(await finish(downloadFromCard(device, "/readme.txt"))).toEqual(upload.content);
});

test.each([
  ["a cancel", (_, controller) => controller.abort()],
  ["a full card", ({ simulator }) => Object.assign(simulator.world.card, { capacity: 0 })],
  ["a refusal", ({ fault }) => fault("refuse=sdhc_fwrite")],
  ["a restart", ({ fault }) => fault("reboot=sdhc_fwrite")],
])("after %s, an upload leaves the old file whole and no handle open", async (_, strike) => {
  const bench = await connected();
  const controller = new AbortController();
  const progress = ({ done }) => done === 1024 && strike(bench, controller);
  const upload = { path: "/README.TXT", content: new Uint8Array(4000), replace: true };
  await failureOf(uploadToCard(bench.device, upload, { signal: controller.signal, progress }));
  expect(await finish(downloadFromCard(bench.device, "/README.TXT"))).toEqual(README);
  expect(await names(bench.device, "/")).toEqual(["logs", "www", "README.TXT", "serial.dat"]);
  expect(openFiles(bench.simulator)).toBe(0);
});

test("a download that is cancelled or loses a block fails, and closes its file", async () => {
  const { device, simulator } = await connected();
  simulator.world.card.root.children.push(cardFile("big", new Uint8Array(50_000)));
  const controller = new AbortController();
  const job = { signal: controller.signal, progress: () => controller.abort() };
  expect((await failureOf(downloadFromCard(device, "/big", job))).kind).toBe("cancelled");
  let count = 0;
  loseEvents(simulator, ({ name }) => name === "sdhc_fdata" && ++count === 3);
  expect((await failureOf(downloadFromCard(device, "/big"))).message).toContain("7680 bytes arrived where 8192");
  expect(openFiles(simulator)).toBe(0);
});

test("waits for a listing for as long as its entries keep coming", async () => {
  const { device, simulator } = await connected({ paced: true });
  simulator.world.card.root.children = Array.from({ length: 600 }, (_, index) => cardFile(`${index}`.padEnd(200, "x")));
  expect(await names(device, "/")).toHaveLength(600);
});

test("a pulled card works again only after a reset", async () => {
  const { device, simulator } = await connected();
  const progress = () => cardActions.pullCard(simulator);
  const failure = await failureOf(uploadToCard(device, { path: "/a", content: new Uint8Array(2000) }, { progress }));
  expect(failure.advice).toMatch(/reset the module.*may be left as \/a/);
  cardActions.insertCard(simulator);
  expect((await failureOf(listCardFolder(device, "/"))).code).toBe(RESULT.sdhc_disk_error);
  await finish(reset(device, undefined));
  expect(await names(device, "/")).toContain("a");
  expect(device.state.card.detection).toBe(0);
});

test("an empty slot is reported at boot", async () => {
  const { device } = await connected({ faults: ["no-card"] });
  await finish(reset(device, undefined));
  expect((await failureOf(listCardFolder(device, "/"))).code).toBe(RESULT.sdhc_disk_error);
  expect(device.state.card.detection).toBe(RESULT.sdhc_disk_error);
});

test("the eleventh open file is refused, in words", async () => {
  const { device } = await connected();
  for (let count = 0; count < 10; count++)
    await finish(device.call("sdhc_fopen", { mode: 1, fname: utf8("README.TXT") }));
  expect((await failureOf(downloadFromCard(device, "/serial.dat"))).message).toContain("10 files open");
});

test("the tour raises every event of the classes flash and sdhc", async () => {
  const bench = await connected();
  await tour(bench);
  const ours = Object.keys(EVENTS).filter((name) => /^(flash|sdhc)_/.test(name));
  expect(ours.filter((name) => bench.events(name).length > 0)).toHaveLength(6);
});

test("the plan of a copy asks nothing about the files of a new folder, and still finds each file that is in the way", async () => {
  const { device, simulator } = await connected();
  const command = vi.spyOn(simulator, "command");
  const file = (path) => ({ path, content: utf8("new") });
  const fresh = [{ path: "/new" }, { path: "/new/deep" }, file("/new/deep/a"), file("/new/b")];
  const entries = [...fresh, { path: "/WWW" }, file("/WWW/other.html"), file("/WWW/INDEX.html")];
  expect((await finish(previewCopy(device, { entries }))).replace).toEqual(["/WWW/INDEX.html"]);
  const opened = command.mock.calls.filter(([, { name }]) => name === "sdhc_fopen");
  expect(opened.map(([, { fields }]) => fields.fname)).toEqual(
    ["/new", "/WWW/other.html", "/WWW/INDEX.html"].map(utf8),
  );
});

test("deletes a folder's files without leaving it for each, and puts the active folder back", async () => {
  const { device, simulator, events } = await connected();
  const { root } = simulator.world.card;
  root.children[0].children.push(...["a", "b", "c"].map((name) => cardFile(name)));
  await finish(deleteFromCard(device, { path: "/logs", folder: true }));
  const visited = events("sdhc_fpwd").map(({ fdir }) => Buffer.from(fdir).toString());
  expect(visited.filter((path, at) => path !== visited[at - 1])).toEqual(["/", "/logs", "/"]);
  expect(root.children.map(({ name }) => name)).not.toContain("logs");
});

test("the plan of a large copy lists its folder, and asks only about the files that the listing lacks", async () => {
  const { device, simulator } = await connected();
  const names = Array.from({ length: 120 }, (_, at) => `page-${at}.html`);
  const site = cardFolder("site", [...names.slice(2).map((name) => cardFile(name.toUpperCase())), cardFolder("sub")]);
  simulator.world.card.root.children.push(site);
  const command = vi.spyOn(simulator, "command");
  const into = (folder, files) => files.map((name) => ({ path: `${folder}/${name}`, content: utf8("new") }));
  const plan = (entries) => previewCopy(device, { entries });
  expect((await finish(plan(into("/site", names)))).replace).toEqual(names.slice(2).map((name) => `/site/${name}`));
  expect(command.mock.calls.filter(([, { name }]) => name === "sdhc_fopen")).toHaveLength(2);
  expect((await finish(plan([{ path: "/new" }, ...into("/new", names)]))).replace).toEqual([]);
  expect((await failureOf(plan(into("/site", [...names, "SUB"])))).message).toContain("a folder /site/SUB in the way");
});
