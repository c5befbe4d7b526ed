import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";

/** A profile's `identity`, for a CA of fixtures/identity/ whose password is the secret CA. */
export const IDENTITY = {
  ca: "ca.pem",
  caKey: "ca.key",
  password: `\${secret:CA}`,
  subject: { CN: `\${serial}` },
  days: 30,
  storeAt: 0x8100,
};

/** The PKCS #8 key that a simulated unit holds from 0x8100 on. */
export function storedKeyOf({ flash }) {
  return Buffer.concat([1, 2, 3, 4, 5].map((part) => flash.keys.get(0x8100 + part) ?? Buffer.alloc(0)));
}

export function everythingIn(folder) {
  const files = readdirSync(folder, { recursive: true }).map((name) => join(folder, name));
  return Buffer.concat(files.filter((path) => statSync(path).isFile()).map((path) => readFileSync(path)));
}

/** Whether the bytes hold a key's secret number, as it is or in a usual text form, or the test CA's password. */
export function holdsKey(bytes, der) {
  // Where the secret number is, in a key of P-256 and of RSA.
  const start = der.length < 200 ? 36 : 400;
  const parts = [0, 1, 2].map((shift) => der.subarray(start + shift, start + shift + 27));
  const forms = parts.flatMap((part) => [
    part,
    part.toString("hex"),
    part.toString("hex").replace(/..(?!$)/g, "$& "),
    part.toString("base64"),
    part.join(),
  ]);
  return [...forms, "test-ca"].some((form) => bytes.includes(form));
}
