import { expect, test } from "vitest";
import { certificateFile, FIXTURE_PASSWORD } from "../../../test-support/certificates.ts";
import { connected, failureOf, finish, onFakeClock } from "../../../test-support/rig.ts";
import { tour } from "../../../test-support/tours/certificates.ts";
import { addCertificate, addPrivateKey } from "../../device/certificates/add.ts";
import { concat } from "../../protocol/bytes.ts";
import { COMMANDS } from "../../protocol/messages.ts";
import { RESULT } from "../../protocol/results.ts";
import { utf8 } from "../../protocol/text.ts";
import { loadDecryption } from "../x509/private-key.ts";

onFakeClock();

test("the tour sends every command and draws every event of the class", async () => {
  const bench = await connected();
  await tour(bench);
  expect(new Set(bench.sent())).toEqual(new Set(Object.keys(COMMANDS).filter((name) => name.startsWith("x509_"))));
  expect(bench.events("x509_certificate")[0]).toMatchObject({ type: 1, store: 1 });
  expect(bench.events("x509_certificate_subject")[0].subject).toEqual(utf8("O=Exämple, CN=rsa-device"));
  expect(bench.events("x509_certificates_listed")).not.toEqual([]);
});

test("is strict about order, sizes and DER", async () => {
  const { device, simulator } = await connected();
  const codeOf = async (name, params = {}) => (await failureOf(device.call(`x509_${name}`, params))).code;
  const data = new Uint8Array(8);
  for (const name of ["add_certificate_data", "add_private_key_data"])
    expect(await codeOf(name, { data })).toBe(RESULT.wrong_state);
  expect(await codeOf("add_certificate_finish")).toBe(RESULT.wrong_state);
  expect(await codeOf("add_certificate", { store: 0, size: 0 })).toBe(RESULT.invalid_param);
  expect(await codeOf("add_certificate", { store: 1, size: 8193 })).toBe(RESULT.out_of_memory);
  expect(await codeOf("add_private_key", { size: 8, fingerprint: new Uint8Array(16) })).toBe(RESULT.not_found);
  await finish(device.call("x509_add_certificate", { store: 0, size: 7 }));
  expect(await codeOf("add_certificate_finish")).toBe(RESULT.invalid_param);
  expect(await codeOf("add_certificate_data", { data })).toBe(RESULT.overflow);
  const good = certificateFile("ec.der");
  const others = ["ec.pem", "rsa-csr.der", "ec-key.der"].map(certificateFile);
  for (const der of [...others, good.slice(0, -1), concat([good, new Uint8Array(2)])])
    expect((await failureOf(addCertificate(device, { der, store: 0 }))).code).toBe(RESULT.invalid_param);
  expect(simulator.firmware.certificates.all()).toEqual([]);
});

test("checks a key's match and password, and loses keys and the RAM store at a reset", async () => {
  await loadDecryption();
  const { device, simulator } = await connected();
  await finish(addCertificate(device, { der: certificateFile("ca.der"), store: 1 }));
  const { fingerprint } = await finish(addCertificate(device, { der: certificateFile("rsa.der"), store: 0 }));
  const add = (name, password = "") =>
    addPrivateKey(device, { der: certificateFile(name), fingerprint, password: utf8(password) });
  expect((await failureOf(add("ec-key.der"))).message).toContain("does not match");
  expect((await failureOf(add("rsa-encrypted-3des.der", "wrong"))).code).toBe(RESULT.invalid_password);
  await finish(add("rsa-encrypted-3des.der", FIXTURE_PASSWORD));
  expect((await failureOf(add("rsa-pkcs1.der"))).code).toBe(RESULT.already_exists);
  expect(simulator.firmware.certificates.privateKeyOf(fingerprint).password).toEqual(utf8(FIXTURE_PASSWORD));
  expect(device.state.certificates.keyed).toHaveLength(1);
  simulator.reset();
  await finish(device.waitFor({ until: "system_boot", lead: "No boot." }));
  expect(simulator.firmware.certificates.all()).toMatchObject([{ fingerprint }]);
  expect(simulator.firmware.certificates.privateKeyOf(fingerprint)).toBeUndefined();
  expect(device.state.certificates.keyed).toBeUndefined();
});
