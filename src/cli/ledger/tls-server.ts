import { createPrivateKey, X509Certificate } from "node:crypto";
import { createServer, type Server } from "node:https";
import { Failure, messageOf } from "../../protocol/failure.ts";
import { decodeTextFile } from "../../protocol/text-file.ts";
import { MIB } from "../../protocol/units.ts";
import { readInput } from "../input-file.ts";
import { say } from "../output.ts";

export interface TlsOptions {
  tlsCert?: string;
  tlsKey?: string;
}

async function readPem<Parsed>(file: string, what: string, parse: (pem: string) => Parsed): Promise<[string, Parsed]> {
  const text = decodeTextFile(await readInput(file, MIB, "A PEM file")) ?? "";
  const pem = text.replace(/\s*[\r\n]\s*/g, "\n").trim();
  try {
    return [pem, parse(pem)];
  } catch {
    throw new Failure("input", `${file} holds no ${what}.`, "Give a PEM file that has no password.");
  }
}

/** Undefined if neither option is given. */
export async function tlsServer({ tlsCert, tlsKey }: TlsOptions): Promise<Server | undefined> {
  if (tlsCert === undefined && tlsKey === undefined) return undefined;
  if (tlsCert === undefined || tlsKey === undefined) throw new Failure("input", "Give both --tls-cert and --tls-key.");
  const [cert, certificate] = await readPem(tlsCert, "certificate", (pem) => new X509Certificate(pem));
  const [key, privateKey] = await readPem(tlsKey, "private key", (pem) => createPrivateKey(pem));
  if (!certificate.checkPrivateKey(privateKey))
    throw new Failure("input", `The key in ${tlsKey} is not that of the first certificate in ${tlsCert}.`);
  if (Date.parse(certificate.validTo) < Date.now()) say(`Warning: the certificate in ${tlsCert} has expired.`);
  try {
    return createServer({ cert, key });
  } catch (error) {
    throw new Failure("input", `Could not use ${tlsCert}: ${messageOf(error)}.`);
  }
}
