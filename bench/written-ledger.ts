import { execFileSync } from "node:child_process";
import { randomBytes, X509Certificate } from "node:crypto";
import { closeSync, mkdirSync, openSync, readFileSync, writeSync } from "node:fs";
import { join } from "node:path";
import { attemptFact } from "../src/provisioning/ledger/facts.ts";
import { takeFacts } from "../src/provisioning/ledger/intake.ts";
import { Draft } from "../src/provisioning/ledger/store.ts";
import { claimsIn } from "../src/provisioning/ledger/stored-facts.ts";
import { randomId } from "../src/provisioning/run/tag.ts";
import { macOf, recordOf } from "../test-support/station.ts";

const NEW_KEY = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 3650";
const NUMBER = "7e".repeat(16);

export const opensslIn = (folder) => (line) =>
  execFileSync("openssl", line.split(" "), { cwd: folder, stdio: "pipe", maxBuffer: 2 ** 28 });

/** Writes `ca.pem` and `ca.key`, and gives a unit's certificate that they have signed. */
export function writeAuthority(folder) {
  const openssl = opensslIn(folder);
  openssl(`${NEW_KEY} -keyout ca.key -out ca.pem -subj /O=Example/CN=Units`);
  openssl(
    `${NEW_KEY} -keyout unit.key -out unit.pem -subj /O=Example/CN=SN1 -CA ca.pem -CAkey ca.key -set_serial 0x${NUMBER}`,
  );
  return Buffer.from(new X509Certificate(readFileSync(join(folder, "unit.pem"))).raw);
}

/** A folder's journal, with one entry for each unit, which has passed and may be revoked. Their certificates differ only in their number. */
export async function writeLedger(folder, count, model, isRevoked) {
  const certificate = Buffer.from(model);
  mkdirSync(folder);
  const journal = openSync(join(folder, "journal.jsonl"), "w");
  const place = certificate.indexOf(Buffer.from(NUMBER, "hex"));
  for (let number = 1; number <= count; number++) {
    randomBytes(15).copy(certificate, place + 1);
    const unit = { serial: `SN${number}`, tag: randomId(), ownMac: macOf(number, "00:0b:57"), givenMac: macOf(number) };
    const record = recordOf(unit, { identity: { certificate: certificate.toString("base64") } });
    const head = (knew) => ({
      id: randomId(),
      knew,
      at: record.startedAt,
      serial: unit.serial,
      tag: unit.tag,
      by: "Line 1",
    });
    const claim = { ...head([]), kind: "claim", ...unit };
    const write = { ...head([claim.id]), kind: "write" };
    const revoke = { ...head([record.id]), kind: "revoke", reason: "recalled" };
    const draft = new Draft({ get: async () => undefined });
    await takeFacts(claimsIn(draft), [
      claim,
      write,
      attemptFact(record, [write.id]),
      ...(isRevoked(number) ? [revoke] : []),
    ]);
    writeSync(journal, `${JSON.stringify({ version: 2, number, writer: "bench", ...draft.changes, record })}\n`);
  }
  closeSync(journal);
}
