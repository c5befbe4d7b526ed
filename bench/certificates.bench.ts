import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { expect, test } from "../e2e/support/console.ts";
import { readCertificateFile } from "../src/device/certificates/read-file.ts";
import { certificatePath } from "../test-support/certificates.ts";
import { bestMs } from "./best-time.ts";

test("a PKCS#12 file with 600,000 rounds, against OpenSSL", async () => {
  const path = test.info().outputPath("slow.p12");
  const openssl = (line, ...files) => execFileSync("openssl", ["pkcs12", ...line.split(" "), ...files]);
  openssl(
    "-export -iter 600000 -passout pass:slow -in",
    certificatePath("rsa.pem"),
    "-inkey",
    certificatePath("rsa.key"),
    "-out",
    path,
  );
  const file = { name: "slow.p12", bytes: new Uint8Array(readFileSync(path)), password: "slow" };
  const theirs = await bestMs(() => openssl("-nodes -passin pass:slow -in", path));
  const ours = await bestMs(async () => expect((await readCertificateFile(file)).keys).toHaveLength(1));
  console.log(
    `${(ours / theirs).toFixed(2)} times OpenSSL's time (${ours.toFixed(0)} ms against ${theirs.toFixed(0)} ms)`,
  );
});
