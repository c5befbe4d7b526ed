import { createPrivateKey, X509Certificate } from "node:crypto";
import fc from "fast-check";
import { expect, onTestFinished, test, vi } from "vitest";
import {
  BY_SIGNER,
  caWith,
  DAY,
  HAS_OPENSSL,
  objectionOfOpenssl,
  planUnder,
  signerWith,
} from "../../../test-support/authorities.ts";
import * as x509 from "./x509.ts";

const { keyCertSign, cRLSign, keyEncipherment } = x509.KeyUsageFlags;
const SUBJECT = { O: "Example", CN: "%{serial}" };

function issue(plan, signer, more) {
  const { subject } = plan.recipeFor(plan.roster.rows.at(0).serial);
  return plan.issue({ subject, key: "p256", days: 30, signing: signer && { signer, serial: "S", mac: null }, ...more });
}

test.each([
  [[{ days: 20 }], /ends on .*would last until/],
  [[{ days: 20 }, {}], /CA 0 ends on/],
  [[{ from: 2 }, {}], /CA 0 is valid only from/],
  [[{ purposes: ["serverAuth"] }, {}], /CA 0 is not for TLS clients/],
  [[{ usages: cRLSign }], /may not sign others/],
  [[{ isCa: false }, {}], /CA 0 may not sign others/],
  [[{ pathLength: 0 }, {}], /allows 0 CAs below it/],
  [[{ permit: ["O=Other"] }], /name constraints of the CA .* do not allow/],
  [[{ exclude: ["O=EXAMPLE, CN=sn0002"] }, {}], /name constraints.*CN=SN0002/],
  [[{ exclude: ["O=Example, CN=CA 1"] }, {}], /name constraints that do not allow O=Example, CN=CA 1/],
  [[{ isOdd: true }], /critical extension 1.2.3.4/],
  [[{ key: "rsa1024" }], /less than 2048 bits/],
  [[{}, { hash: "SHA-1" }], /SHA-1/],
  [[{ usages: 0 }], /lacks a key usage.*strict: false/],
])("refuses the CAs %j before any unit", async (levels, words) => {
  await expect(planUnder(await caWith(...levels), { subject: SUBJECT })).rejects.toThrow(words);
});

test("says which CAs a server must trust for an intermediate, and needs its root to check it", async () => {
  const ca = await caWith({}, {});
  const { warnings } = await planUnder(ca);
  expect(JSON.stringify(warnings)).toMatch(/CN=CA 1 is an intermediate.*together with O=Example, CN=CA 0/);
  await expect(planUnder({ ...ca, chain: ca.pem })).rejects.toThrow("Its issuer is O=Example, CN=CA 0");
});

test("with strict: false, a CA without a key identifier warns, and its certificates still name its key", async () => {
  const ca = await caWith({ hasKeyId: false });
  const plan = await planUnder(ca, { strict: false });
  expect(JSON.stringify(plan.warnings)).toContain("lacks a subject key identifier");
  const made = new x509.X509Certificate((await issue(plan)).pem);
  const { keyId } = await x509.SubjectKeyIdentifierExtension.create(ca.keys.publicKey);
  expect(made.getExtension(x509.AuthorityKeyIdentifierExtension).keyId).toBe(keyId);
});

test("stops signing on the day when a certificate would outlast its CA", async () => {
  const plan = await planUnder(await caWith({ days: 31 }));
  await issue(plan);
  vi.setSystemTime(Date.now() + 2 * DAY);
  onTestFinished(() => void vi.useRealTimers());
  await expect(issue(plan)).rejects.toThrow("would last until");
});

test.each([{ signer: "hsm" }, { caKey: undefined }])("needs either a key or a signer: %j", async (fields) => {
  await expect(async () => planUnder(await caWith(), fields)).rejects.toThrow("Give either caKey or signer.");
});

test.each(["p256", "rsa2048"])("a signer certifies a new %s key, and the same key again", async (key) => {
  const ca = await caWith({}, {});
  const [plan, signer] = [await planUnder(ca, BY_SIGNER), signerWith(ca)];
  const first = await issue(plan, signer, { key });
  const publicKey = new X509Certificate(first.pem).publicKey.export({ type: "spki", format: "der" });
  const existing = { publicKey: new Uint8Array(publicKey), privateKey: first.key };
  const again = new X509Certificate((await issue(plan, signer, { existing })).pem);
  expect(again.checkPrivateKey(createPrivateKey({ key: first.key, format: "der", type: "pkcs8" }))).toBe(true);
  expect(Object.keys(signer.requests[0])).toEqual(["kind", "csr", "serial", "mac", "days"]);
});

const ca = await caWith({ exclude: ["bank.example"] });
const stranger = await caWith();
test.each([
  [async () => "", "no certificate in PEM"],
  [async () => "-----BEGIN CERTIFICATE-----\nAAAA\n-----END CERTIFICATE-----", "no certificate in PEM"],
  [signerWith(ca, { publicKey: stranger.keys.publicKey }), "no certificate for the unit's key"],
  [signerWith(stranger), "is not signed by"],
  [signerWith(ca, { subject: "CN=Other" }), "has another subject"],
  [signerWith(ca, { days: 7 }), "not after 30 days"],
  [signerWith(ca, { from: 0.1 }), "is valid only from"],
  [signerWith(ca, { isCa: true }), "is for a CA"],
  [signerWith(ca, { usages: keyEncipherment }), "digitalSignature"],
  [signerWith(ca, { purposes: ["serverAuth"] }), "not for TLS clients"],
  [signerWith(ca, { hasIssuerId: false }), "no authority key identifier"],
  [
    signerWith(ca, { more: [new x509.SubjectAlternativeNameExtension([{ type: "dns", value: "a.bank.example" }])] }),
    "name constraints",
  ],
])("refuses a signer's wrong answer: case %#", async (signer, words) => {
  await expect(issue(await planUnder(ca, BY_SIGNER), signer)).rejects.toThrow(words);
});

const rarely = (...values) => fc.oneof({ weight: 7, arbitrary: fc.constant(undefined) }, fc.constantFrom(...values));
const NAMES = [["O=Example"], ["O=example "], ["O=Other"], ["example.net"], [".example.net"], ["ample.net"], ["C=FI"]];
const TRAITS = fc
  .record({
    key: rarely("p384"),
    days: rarely(20, 31, -1),
    pathLength: rarely(0, 1),
    purposes: rarely(["serverAuth"], ["serverAuth", "clientAuth"], ["2.5.29.37.0"]),
    permit: rarely(...NAMES),
    exclude: rarely(...NAMES),
    flaw: rarely(
      { isCritical: false },
      { usages: 0 },
      { usages: cRLSign },
      { usages: keyCertSign },
      { hasKeyId: false },
      { hasIssuerId: false },
      { isOdd: true },
      { hash: "SHA-1" },
      { from: 1 },
      { isCa: false },
    ),
  })
  .map(({ flaw, ...traits }) => ({ ...traits, ...flaw }));
const SUBJECTS = [SUBJECT, { CN: "%{serial}" }, { O: "Example", CN: "%{serial}.example.net" }];

test.skipIf(!HAS_OPENSSL)("under seeded CAs, a certificate passes just if a strict OpenSSL accepts it", async () => {
  const cases = fc.tuple(fc.array(TRAITS, { minLength: 1, maxLength: 3 }), fc.constantFrom(...SUBJECTS), fc.boolean());
  const numRuns = Number(process.env.WGM_CA_RUNS ?? 40);
  let passed = 0;
  for (const [levels, subject, bySigner] of fc.sample(cases, { seed: 25, numRuns })) {
    const ca = await caWith(...levels);
    const made = await planUnder(ca, { subject, ...(bySigner && BY_SIGNER) })
      .then((plan) => issue(plan, signerWith(ca)))
      .catch((error) => error);
    const story = JSON.stringify([levels, subject, made.message]);
    if (made.pem) {
      passed++;
      expect(objectionOfOpenssl(made.pem, ca.chain), story).toBeUndefined();
    } else if (!levels.some(({ days }) => days === 20)) {
      // OpenSSL judges only today, so it has nothing against a CA that ends too soon.
      const name = Object.entries(subject).map(([type, text]) => `${type}=${text.replace("%{serial}", "SN0001")}`);
      const csr = await x509.Pkcs10CertificateRequestGenerator.create({
        name: name.join(", "),
        keys: stranger.keys,
        signingAlgorithm: { name: "ECDSA", hash: "SHA-256" },
      });
      const unchecked = await signerWith({ ...ca, chain: "" })({ csr: csr.toString("pem"), days: 30 });
      expect(objectionOfOpenssl(unchecked, ca.chain), story).toBeDefined();
    }
  }
  expect([passed > numRuns / 6, passed < numRuns]).toEqual([true, true]);
});
