import "fake-indexeddb/auto";
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { SetupLock } from "./setup-lock.ts";
import { loadPart, saveSetup } from "./stored-setup.ts";

test("opens a lock of version 1 with its PIN alone, and only in this tab", async () => {
  await saveSetup(JSON.parse(readFileSync("fixtures/station/lock-and-sockets-v1.json", "utf8")));
  const [lock, otherTab] = [new SetupLock(), new SetupLock()];
  await expect(lock.open("4712")).rejects.toThrow("not the PIN");
  await expect(lock.remove()).rejects.toThrow("is locked");
  await expect(lock.set("0000")).rejects.toThrow("is locked");
  await lock.open("4711");
  expect([await lock.isLocked(), await otherTab.isLocked(), await loadPart("sockets")]).toEqual([false, true, 4]);
  await lock.remove();
  expect(await otherTab.isLocked()).toBe(false);
});
