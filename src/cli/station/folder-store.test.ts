import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { ledgerContract } from "../../../test-support/ledger-contract.ts";
import { claimRequest, numberedRoster } from "../../../test-support/station.ts";
import { openLedger } from "./open-ledger.ts";

function freshFolder() {
  const folder = mkdtempSync(join(tmpdir(), "wgm-ledger-"));
  const opened = [];
  onTestFinished(async () => {
    await Promise.all(opened.map((ledger) => ledger.close()));
    rmSync(folder, { recursive: true });
  });
  const open = async () => {
    const ledger = await openLedger(folder, "create");
    opened.push(ledger);
    return ledger;
  };
  return Object.assign(open, { folder, journal: join(folder, "journal.jsonl") });
}

ledgerContract("in a folder", freshFolder);

const roster = numberedRoster(5);
const claimOn = (ledger) => ledger.claim(claimRequest({ roster: roster.id }));

async function withClaims(count) {
  const open = freshFolder();
  const ledger = await open();
  await ledger.addRoster(roster);
  for (let made = 0; made < count; made++) await claimOn(ledger);
  return { open, ledger, whole: readFileSync(open.journal, "utf8") };
}

test("goes on after a crash that tore the last entry anywhere, and all readers agree on it", async () => {
  const { open, whole } = await withClaims(2);
  const start = whole.lastIndexOf("\n{");
  for (const end of [start, start + 1, start + 40, whole.length - 2, whole.length - 1]) {
    writeFileSync(open.journal, whole.slice(0, end));
    // An entry that lacks only its newline is whole, so its row stays taken.
    const expected = end === whole.length - 1 ? ["SN1", "SN2", "SN3"] : ["SN1", "SN2"];
    expect((await claimOn(await open())).serial).toBe(expected.at(-1));
    expect((await (await open()).claims()).map(({ serial }) => serial)).toEqual(expected);
  }
});

test("refuses a journal that has lost an entry, or is of a later version", async () => {
  const { open, whole } = await withClaims(3);
  writeFileSync(open.journal, whole.replace('"number":2,', '"number":2'));
  await expect(open()).rejects.toThrow("has lost entry 2");
  writeFileSync(open.journal, whole.replaceAll('"version":1', '"version":2'));
  await expect(open()).rejects.toThrow("not a ledger of version 1");
});

test("fails when its journal is removed under it, rather than write to nowhere", async () => {
  const { open, ledger } = await withClaims(1);
  rmSync(open.journal);
  await expect(claimOn(ledger)).rejects.toThrow("ENOENT");
});

test("reads a ledger of version 1", async () => {
  const open = freshFolder();
  cpSync("fixtures/station/ledger-v1", open.folder, { recursive: true });
  const ledger = await open();
  expect(await ledger.claims()).toMatchObject([{ serial: "SN0001", state: "passed" }]);
  expect((await ledger.records({ limit: 5 })).records).toEqual([
    JSON.parse(readFileSync("fixtures/station/record-v1.json", "utf8")),
  ]);
});
