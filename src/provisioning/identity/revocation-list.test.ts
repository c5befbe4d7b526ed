import { spawnSync } from "node:child_process";
import { createPrivateKey, sign, X509Certificate } from "node:crypto";
import { writeFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { scratchFile } from "../../../e2e/support/simulated.ts";
import { claimRequest, macOf, numberedRoster, recordOf } from "../../../test-support/station.ts";
import { readCertificateFile } from "../../device/certificates/read-file.ts";
import { DAY_MS } from "../../protocol/units.ts";
import { stampAfter } from "../ledger/facts.ts";
import { takeFacts } from "../ledger/intake.ts";
import { memoryStore } from "../ledger/memory-store.ts";
import { change } from "../ledger/store.ts";
import { claimsIn } from "../ledger/stored-facts.ts";
import { storedLedger } from "../ledger/stored-ledger.ts";
import { identitiesIn } from "./export.ts";
import { listSignerOf } from "./list-signer.ts";
import { pemOf } from "./pem.ts";
import { revocationListOf } from "./revocation-list.ts";
import * as x509 from "./x509.ts";

const HAS_OPENSSL = !spawnSync("openssl", ["version"]).error;
const P256 = { name: "ECDSA", namedCurve: "P-256", hash: "SHA-256" };
const { keyCertSign, cRLSign } = x509.KeyUsageFlags;

async function caOf(algorithm = P256, usages = keyCertSign | cRLSign) {
  const keys = await crypto.subtle.generateKey(algorithm, true, ["sign", "verify"]);
  const id = await x509.SubjectKeyIdentifierExtension.create(keys.publicKey);
  const common = {
    issuer: "CN=Units",
    signingAlgorithm: algorithm,
    signingKey: keys.privateKey,
    publicKey: keys.publicKey,
  };
  const make = (subject, days, extensions, serialNumber) =>
    x509.X509CertificateGenerator.create({
      ...common,
      subject,
      serialNumber,
      extensions,
      notBefore: new Date(Date.now() - DAY_MS),
      notAfter: new Date(Date.now() + days * DAY_MS),
    });
  const own = [
    id,
    new x509.BasicConstraintsExtension(true, undefined, true),
    new x509.KeyUsagesExtension(usages, true),
  ];
  const pem = `${(await make("CN=Units", 999, own)).toString("pem")}\n`;
  const key = createPrivateKey({
    key: Buffer.from(await crypto.subtle.exportKey("pkcs8", keys.privateKey)),
    format: "der",
    type: "pkcs8",
  });
  const contents = await readCertificateFile({
    name: "ca",
    bytes: Buffer.from(pem + key.export({ format: "pem", type: "pkcs8" })),
  });
  const issue = async (days = 99, number = undefined) =>
    (await make("CN=Unit", days, [new x509.AuthorityKeyIdentifierExtension(id.keyId)], number)).toString("base64");
  return { pem, key, contents, issue };
}

async function lineOf() {
  const store = memoryStore();
  const ledger = storedLedger(store);
  const roster = numberedRoster(9);
  await ledger.addRoster(roster);
  let boards = 0;
  const board = (serial) => ledger.claim(claimRequest({ roster: roster.id, mac: macOf(++boards, "00:0b:57"), serial }));
  async function run(unit, certificate, outcome = "pass") {
    const record = recordOf(unit, { outcome, identity: certificate && { certificate } });
    record.unit.simulated = false;
    await ledger.begin(record);
    await ledger.confirm(unit.serial, unit.tag);
    expect(await ledger.finish(record)).toBe(true);
    return unit;
  }
  async function add({ serial, tag }, body) {
    const fact = { ...stampAfter(await ledger.facts([serial])), serial, tag, by: "Ada", ...body };
    await change(store, (draft) => takeFacts(claimsIn(draft), [fact]));
  }
  const step = (unit, fields) => add(unit, { kind: "change", change: "c", name: "Renewal", ...fields });
  const given = { keys: [], removedKeys: [], certificates: [], removedCertificates: [] };
  return {
    ledger,
    board,
    run,
    add,
    passed: async (certificate, serial) => run(await board(serial), certificate),
    issue: (unit, certificate) => step(unit, { stage: "issued", renewal: { certificate, replaces: "" } }),
    renew: (unit, certificate) =>
      step(unit, { stage: "done", given: { ...given, identity: { certificate, fingerprint: "" } } }),
    decide: (unit, verdict) => add(unit, { kind: "verdict", verdict }),
    revoke: (unit, kind = "revoke") => add(unit, { kind, reason: "stolen" }),
    standings: async (filter = {}) =>
      Object.fromEntries(
        (await identitiesIn(ledger, filter, { all: true })).map((each) => [each.certificate, each.standing]),
      ),
  };
}

describe("the standing of a certificate", () => {
  test("follows a unit that is run again, and only a pass with another certificate supersedes it", async () => {
    const { passed, run, standings, ledger } = await lineOf();
    const unit = await passed("AAAA");
    await run(unit, "AAAA", "fail");
    await run(unit, "BBBB", "fail");
    expect(await standings()).toEqual({ AAAA: "in-doubt", BBBB: "never-passed" });
    await run(unit, "AAAA");
    expect(await standings()).toEqual({ AAAA: "in-use", BBBB: "never-passed" });
    await run(unit, "CCCC");
    expect(await standings()).toEqual({ AAAA: "superseded", BBBB: "never-passed", CCCC: "in-use" });
    expect(await standings({ outcome: "fail" })).toEqual({ AAAA: "superseded", BBBB: "never-passed" });
    expect(await identitiesIn(ledger, {})).toMatchObject([{ certificate: "CCCC", mac: unit.givenMac }]);
  });

  test("leaves both certificates valid while a renewal is on its way", async () => {
    const { passed, run, issue, renew, revoke, standings } = await lineOf();
    const unit = await passed("AAAA");
    await issue(unit, "BBBB");
    await issue(unit, "CCCC");
    await run(unit, "AAAA");
    expect(await standings()).toEqual({ AAAA: "in-use", BBBB: "pending", CCCC: "pending" });
    await renew(unit, "BBBB");
    await issue(unit, "DDDD");
    expect(await standings({ serial: "sn1" })).toEqual({
      AAAA: "superseded",
      BBBB: "in-use",
      CCCC: "superseded",
      DDDD: "pending",
    });
    await revoke(unit);
    expect(await standings()).toMatchObject({ BBBB: "revoked", DDDD: "revoked" });
  });

  test("counts a signature as revoked once its attempt has ended without a pass", async () => {
    const { board, add, ledger, standings } = await lineOf();
    const unit = await board();
    const draft = recordOf(unit, { outcome: "aborted", durationMs: null });
    await ledger.begin(draft);
    await add(unit, { kind: "signature", certificate: "AAAA" });
    expect(await standings()).toEqual({ AAAA: "pending" });
    await ledger.finish(draft);
    expect(await standings()).toEqual({ AAAA: "never-passed" });
  });

  test("stays revoked when the revocation is taken back, and the new board of a serial is not hit", async () => {
    const { passed, run, decide, revoke, standings } = await lineOf();
    const unit = await passed("AAAA");
    await revoke(unit);
    await decide(unit, "same-unit");
    expect(await standings()).toEqual({ AAAA: "revoked" });
    await run(unit, "BBBB");
    await decide(unit, "scrap");
    expect(await standings()).toEqual({ AAAA: "superseded", BBBB: "scrapped" });
    await revoke(unit, "replace");
    const next = await passed("CCCC", "SN1");
    await decide(next, "same-unit");
    await run(next, "CCCC");
    expect(await standings()).toEqual({ AAAA: "superseded", BBBB: "replaced", CCCC: "in-use" });
  });
});

test("gives each certificate's number, issuer and end as Node reads them, and finds those that end soon", async () => {
  const [ca, { passed, ledger }] = [await caOf(), await lineOf()];
  const soon = await ca.issue(10, "80ff");
  for (const certificate of [await ca.issue(99), soon]) await passed(certificate);
  const { serialNumber, issuer, validTo } = new X509Certificate(Buffer.from(soon, "base64"));
  expect(await identitiesIn(ledger, {}, { expiring: 11 })).toMatchObject([
    { serial: "SN2", serialNumber, issuer, expires: new Date(validTo).toISOString() },
  ]);
  expect(await identitiesIn(ledger, {}, { expiring: 9 })).toEqual([]);
});

describe("a revocation list", () => {
  test.skipIf(!HAS_OPENSSL).each([
    ["P-256", P256],
    ["P-384", { name: "ECDSA", namedCurve: "P-384", hash: "SHA-384" }],
    ["P-521", { name: "ECDSA", namedCurve: "P-521", hash: "SHA-512" }],
    [
      "RSA",
      { name: "RSASSA-PKCS1-v1_5", hash: "SHA-256", modulusLength: 2048, publicExponent: Uint8Array.of(1, 0, 1) },
    ],
  ])(
    "of a CA with %s makes OpenSSL refuse only the revoked unit, with its key and through a signer",
    async (_, algorithm) => {
      const [ca, namesake, { passed, revoke, ledger }] = [await caOf(algorithm), await caOf(), await lineOf()];
      const [good, stolen] = [await ca.issue(99, "81"), await ca.issue(99, "82")];
      const units = [await passed(good), await passed(stolen), await passed(await namesake.issue(99, "81"))];
      const trusted = scratchFile("trusted.pem");
      async function verdicts(signer, days) {
        const { pem, revoked, leftOut } = await revocationListOf(ledger, await listSignerOf(ca.contents, signer), days);
        writeFileSync(trusted, ca.pem + pem);
        const verify = (certificate) =>
          spawnSync("openssl", ["verify", "-crl_check", "-CAfile", trusted], {
            input: pemOf("CERTIFICATE", certificate),
          }).output.join("");
        return [revoked, leftOut, ...[good, stolen].map((each) => /OK|certificate revoked/.exec(verify(each))?.[0])];
      }
      expect(await verdicts(undefined, 1)).toEqual([0, 0, "OK", "OK"]);
      for (const unit of units.slice(1)) await revoke(unit);
      const signer = async ({ tbs, hash }) => `${sign(hash, Buffer.from(tbs, "base64"), ca.key).toString("base64")}\n`;
      expect(await verdicts(undefined, 30)).toEqual([1, 1, "OK", "certificate revoked"]);
      expect(await verdicts(signer, 36_500)).toEqual([1, 1, "OK", "certificate revoked"]);
    },
  );

  test("is not written if a server would refuse every unit with it, or none", async () => {
    const [ca, other, { passed, ledger }] = [await caOf(), await caOf(), await lineOf()];
    await passed(await ca.issue());
    const list = async (contents, signer) => revocationListOf(ledger, await listSignerOf(contents, signer), 1);
    const wrongKey = async ({ tbs, hash }) => sign(hash, Buffer.from(tbs, "base64"), other.key).toString("base64");
    for (const signer of [wrongKey, async () => "Done!", async () => ""])
      await expect(list(ca.contents, signer)).rejects.toThrow("not this CA's signature");
    await expect(list(other.contents)).rejects.toThrow("has signed no certificate of this ledger");
    await expect(list({ ...ca.contents, keys: other.contents.keys })).rejects.toThrow("no private key");
    await expect(list((await caOf(P256, keyCertSign)).contents)).rejects.toThrow("may not sign revocation lists");
  });
});
