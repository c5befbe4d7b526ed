import { readFileSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { FIXTURE_PASSWORD } from "../../../test-support/certificates.ts";
import { chunksOf } from "../../protocol/bytes.ts";
import { RESULT } from "../../protocol/results.ts";
import { utf8 } from "../../protocol/text.ts";
import { Simulator } from "../simulator.ts";
import { loadDecryption } from "../x509/private-key.ts";

const derOf = (name) =>
  new Uint8Array(Buffer.from(readFileSync(`fixtures/certificates/${name}`, "utf8").replace(/-----.*/g, ""), "base64"));

// The ciphers are loaded only once, so this test needs modules that no other test has used.
vi.hoisted(() => vi.resetModules());

test("a key that ends before the ciphers are loaded can be finished again", async () => {
  const { commands } = new Simulator().firmware;
  const [certificate, key] = ["ec.pem", "ec-encrypted.key"].map(derOf);
  commands.x509_add_certificate({ store: 1, size: certificate.length });
  for (const data of chunksOf(certificate, 255)) commands.x509_add_certificate_data({ data });
  const { fingerprint } = commands.x509_add_certificate_finish({});
  commands.x509_add_private_key({ size: key.length, fingerprint });
  commands.x509_add_private_key_data({ data: key });
  const finish = () => commands.x509_add_private_key_finish({ password: utf8(FIXTURE_PASSWORD) });
  expect(finish).toThrow(expect.objectContaining({ code: RESULT.buffers_full }));
  await loadDecryption();
  expect(finish()).toHaveProperty("fingerprint");
});
