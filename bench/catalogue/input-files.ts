import { X509Certificate } from "node:crypto";
import { cpSync, mkdirSync, mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { expect } from "@playwright/test";
import { wgm } from "../../e2e/support/wgm.ts";
import { openLedger } from "../../src/cli/station/open-ledger.ts";
import { Random } from "../../src/simulator/random.ts";
import { certificateFile } from "../../test-support/certificates.ts";
import { workbookWith } from "../../test-support/rosters.ts";
import { claimRequest, macOf, recordOf } from "../../test-support/station.ts";
import { longScript } from "../long-script.ts";
import { CAPTURE_WRITERS, TRAFFIC_KINDS, trafficOfKind } from "../traffic-kinds.ts";
import { writeAuthority } from "../written-ledger.ts";
import { anyCertificate, crowdedModule, repeat } from "./crowded-module.ts";
import { SEED, sizesAt } from "./sizes.ts";

const PROFILE = `name: Thermostat
roster: units.csv
mac: roster
keys: [{ key: 0x8000, text: "\${serial}" }, { key: ap_ssid, value: "\${device_name}" }]
`;
const ONLY_IN_VERSION_2 = `product: Thermostat
ledger: any
uptime: 1
label: { width: 60, height: 30, dpi: 203, items: [{ text: "\${serial}", x: 2, y: 2, height: 3 }] }
`;

export const FAILED_ATTEMPT = "f".repeat(32);

const serialOf = (index) => `SN${String(index + 10).padStart(6, "0")}`;
const rowOf = (random, index) => [serialOf(index), macOf(index + 10), `Room ${random.between(0, 1e6)}`];

/** Every kind of traffic, one after the other. */
function traffic(frames, seed) {
  const pieces = TRAFFIC_KINDS.flatMap((kind) => trafficOfKind(kind, frames / TRAFFIC_KINDS.length, seed));
  return pieces.map((piece, index) => ({ ...piece, at: pieces[0].at + index * 20 }));
}

function workbook(random, count) {
  const cell = (row) => (text, column) => `<c r="${"ABC"[column]}${row}" t="inlineStr"><is><t>${text}</t></is></c>`;
  const row = (index) =>
    `<row r="${index + 5}">${rowOf(random, index)
      .map(cell(index + 5))
      .join("")}</row>`;
  return workbookWith(repeat(count, row).join(""));
}

function contents(sizes, random) {
  const session = traffic(sizes.frames, SEED);
  const rows = repeat(sizes.rows, (index) => rowOf(random, index).join());
  const steps = repeat(sizes.scenarioSteps, () => `  - wait: ${random.between(1, 59)}min\n`);
  const keys = repeat(sizes.storedKeys, (index) => ({ key: 0x8100 + index, text: `${random.between(0, 1e6)}` }));
  const certificates = repeat(sizes.certificateFileEntries, () => new X509Certificate(anyCertificate(random)));
  return {
    "session.pcapng": CAPTURE_WRITERS.pcapng(session),
    "session.log": CAPTURE_WRITERS.log(session),
    "other.pcapng": CAPTURE_WRITERS.pcapng(traffic(sizes.frames, SEED + 1)),
    // A program repeats at most 5,000 commands.
    "commands.pcapng": CAPTURE_WRITERS.pcapng(trafficOfKind("readings", sizes.frames / 25, SEED)),
    "units.csv": ["serial,mac,device_name", ...rows].join("\n"),
    "orders.xlsx": workbook(random, sizes.workbookRows),
    "old.yaml": `version: 1\n${PROFILE}`,
    "product.yaml": `version: 2\n${PROFILE}${ONLY_IN_VERSION_2}`,
    "new-ca.yaml": JSON.stringify({ change: 1, name: "New keys", keys }),
    "main.bgs": longScript(sizes.scriptLines),
    "scenario.yaml": `scenario: 1\nname: Waits\nscript: main.bgs\nsteps:\n${steps.join("")}`,
    "bundle.pem": [...certificates, new X509Certificate(certificateFile("ca.pem"))].join(""),
    "app.dfu": Buffer.concat([Buffer.from("wgm-sim 1.2 build 7\n"), random.bytes(sizes.bytes)]),
    "data.bin": random.bytes(sizes.bytes),
    ...Object.fromEntries(repeat(sizes.cardFiles, (index) => [`many/${index}.txt`, random.bytes(20)])),
  };
}

/** Units of the roster pass with a certificate each, and every tenth is revoked. The first fails, with a capture. */
async function fillLedger(folder, { units }, random) {
  const ledger = await openLedger(join(folder, "line1"), "create");
  await ledger.identity({ create: true });
  const like = new X509Certificate(writeAuthority(folder));
  const rows = repeat(units, (index) => ({ serial: serialOf(index), mac: macOf(index + 10), values: {} }));
  await ledger.addRoster({ id: "made", name: "made.csv", rows });
  for (const index of rows.keys()) {
    const claim = await ledger.claim(claimRequest({ roster: "made", mac: macOf(index, "00:0b:58") }));
    await ledger.confirm(claim.serial, claim.tag);
    const record = recordOf(claim, { identity: { certificate: anyCertificate(random, like).toString("base64") } });
    record.profile = { ...record.profile, product: "Thermostat" };
    const capture = index === 0 ? readFileSync(join(folder, "commands.pcapng")) : undefined;
    const failure = { step: "tests", kind: "failed", message: "The signal is too weak." };
    if (capture) Object.assign(record, { id: FAILED_ATTEMPT, outcome: "fail", failure, hasCapture: true });
    expect(await ledger.finish(record, capture)).toBe(true);
    const revocation = { kind: "revoke", reason: "recalled", by: "Ada", at: record.startedAt };
    if (index % 10 === 9) await ledger.revoke({ ...revocation, serial: claim.serial, tag: claim.tag });
  }
  await ledger.close();
}

/** A folder with every kind of file that users bring, and a station's ledger. */
export async function inputFiles(scale) {
  const folder = mkdtempSync(join(tmpdir(), "wgm-"));
  const at = (name) => join(folder, name);
  const sizes = sizesAt(scale);
  const random = new Random(SEED);
  for (const [name, content] of Object.entries(contents(sizes, random))) {
    mkdirSync(dirname(at(name)), { recursive: true });
    writeFileSync(at(name), content);
  }
  cpSync("fixtures/certificates", at("certificates"), { recursive: true });
  await fillLedger(folder, sizes, random);
  const module = await crowdedModule(scale);
  await Promise.all([
    wgm(["ps", "backup", at("settings.json"), "--port", module.url]),
    wgm(["doctor", "--capture", at("session.pcapng"), "--bundle", at("support.zip")]),
    wgm(["doctor", "--capture", at("other.pcapng"), "--bundle", at("other.zip")]),
    wgm(["change", "pack", at("new-ca.yaml"), at("new-ca.json")]),
  ]);
  module.close();
  return folder;
}
