import { type Command, Option } from "commander";
import { mismatch, pairOf } from "../../device/certificates/contents.ts";
import type { Installation, InstallProgress } from "../../device/certificates/install.ts";
import { KEYS_ARE_LOST } from "../../device/certificates/limits.ts";
import { nameCertificate } from "../../device/certificates/list.ts";
import type { DeletionPreview } from "../../device/certificates/remove.ts";
import type { ListedCertificate } from "../../device/certificates/state.ts";
import { reportCertificate } from "../../device/report.ts";
import { X509_STORE } from "../../protocol/enums.ts";
import { Failure } from "../../protocol/failure.ts";
import { hexBytes } from "../../protocol/readers.ts";
import type { PasswordOptions } from "../ask.ts";
import { withModuleFor } from "../jobs/run-job.ts";
import { examples, type PortOptions, withPasswordOptions, withPortOptions } from "../options.ts";
import { print, printAll, say } from "../output.ts";
import { type ChoiceOptions, choose, contentsOf, sayFacts } from "./cert-files.ts";

type AddOptions = PortOptions & PasswordOptions & { store: keyof typeof X509_STORE; verify: boolean };
type KeyOptions = AddOptions & { cert?: string; fingerprint?: string; keepEncrypted?: boolean };

function readFingerprint(text: string): Uint8Array {
  return hexBytes(16, 16)(text, "The fingerprint");
}

function list(options: PortOptions): Promise<void> {
  return withModuleFor("identity", options, async (run) => {
    const entries = (await run("listCertificates", undefined)).map(reportCertificate);
    if (entries.length === 0) say("The module holds no certificate.");
    printAll(options, entries, ["STORE", "TYPE", "FINGERPRINT", "SUBJECT"], (entry) => [
      entry.store,
      entry.type,
      entry.fingerprint,
      entry.subject ?? "unknown",
    ]);
  });
}

function send(options: AddOptions, installation: Omit<Installation, "store">): Promise<void> {
  return withModuleFor("identity", options, async (run) => {
    const progress = ({ what, done, total, verifying }: InstallProgress): void => {
      if (done === 0) say(verifying ? `Sending ${what} again, to verify it` : `Sending ${what}, ${total} bytes`);
    };
    const request = { ...installation, store: X509_STORE[options.store], verify: options.verify };
    const { added, present, keyed } = await run("installCertificates", request, { progress });
    for (const subject of present) say(`The module has ${subject} already.`);
    for (const entry of added) {
      const words = `Added ${nameCertificate(entry)} to ${reportCertificate(entry).store}.`;
      if (keyed) say(words);
      else print(options, reportCertificate(entry), words);
    }
    if (added.length > 0 && options.store === "ram") say("A certificate in RAM is lost at the next reset.");
    if (!keyed) return;
    const owner = reportCertificate(keyed);
    print(options, { ...owner, privateKey: true }, `Added the private key of ${nameCertificate(keyed)}.`);
    say(KEYS_ARE_LOST);
  });
}

async function add(path: string, options: AddOptions & ChoiceOptions): Promise<void> {
  const contents = await contentsOf(path, "certificates", options);
  const certificates = await choose(contents.certificates, options);
  for (const certificate of certificates) sayFacts(certificate);
  await send(options, { certificates });
  if (contents.keys.length > 0 || contents.locked)
    say('The file\'s private key was not sent: "wgm cert add-key" does that.');
}

async function addKey(path: string, options: KeyOptions): Promise<void> {
  const fingerprint = options.fingerprint === undefined ? undefined : readFingerprint(options.fingerprint);
  const contents = await contentsOf(path, "keys", options);
  const named = options.cert === undefined ? undefined : await contentsOf(options.cert, "certificates", options);
  const pair = pairOf(contents.keys, (named ?? contents).certificates);
  if (pair instanceof Failure) throw pair;
  const { key, certificate } = pair;
  if (!certificate && named?.certificates[0]) throw mismatch(key, named.certificates[0]);
  if (options.keepEncrypted && !key.encrypted) {
    throw new Failure("input", "--keep-encrypted needs an encrypted PKCS#8 key.", "Leave it out for this file.");
  }
  if (certificate) sayFacts(certificate);
  else say(`Only the module can check that this ${key.keyType} key matches. Give --cert to check it before sending.`);
  await send(options, {
    certificates: [],
    key: { key, certificate, fingerprint, keepEncrypted: options.keepEncrypted },
  });
}

function remove(text: string, options: PortOptions): Promise<void> {
  const fingerprint = readFingerprint(text);
  return withModuleFor("identity", options, async (run) => {
    const found: ListedCertificate[] = [];
    await run("deleteCertificate", { fingerprint }, { previewed: ({ entry }: DeletionPreview) => found.push(entry) });
    for (const entry of found)
      print(options, { ...reportCertificate(entry), deleted: true }, `Deleted ${nameCertificate(entry)}.`);
  });
}

function reset(options: PortOptions): Promise<void> {
  return withModuleFor("identity", options, async (run) => {
    const { length } = await run("resetCertificateStores", undefined);
    print(options, { reset: true, remaining: length }, `The stores are reset. Built-in certificates left: ${length}.`);
  });
}

function withAddOptions(command: Command): Command {
  const store = new Option("--store <store>", "where a certificate goes; RAM is lost at a reset");
  return withPasswordOptions(withPortOptions(command))
    .argument("<file>", "PEM, DER, PKCS#7 or PKCS#12, detected from its content; - is stdin")
    .addOption(store.choices(Object.keys(X509_STORE)).default("flash"))
    .option("--no-verify", "send each certificate only once; the protocol has no checksum, so damage goes unseen");
}

export function certCommand(program: Command): void {
  const cert = program
    .command("cert")
    .description("list, add and delete certificates and private keys")
    .addHelpText("after", examples("wgm cert list --port sim", "wgm cert add root.pem --port /dev/ttyUSB0"));
  withPortOptions(cert.command("list"))
    .description("list the certificates of every store")
    .addHelpText("after", examples("wgm cert list --port sim --json"))
    .action(list);
  withAddOptions(cert.command("add"))
    .description("add a certificate, a chain, or some of a bundle")
    .addOption(new Option("--pick <numbers>", "from a bundle, these, such as 1,3").conflicts(["subject", "all"]))
    .addOption(new Option("--subject <text>", "from a bundle, those whose subject contains this").conflicts("all"))
    .option("--all", "every certificate of a bundle")
    .addHelpText("after", examples("wgm cert add root.pem", 'wgm cert add bundle.pem --subject "Root X1" --store ram'))
    .action(add);
  withAddOptions(cert.command("add-key"))
    .description("add a private key, which lasts until the next reset")
    .option("--cert <file>", "the key's certificate, if the key's file lacks it; added unless the module has it")
    .option("--fingerprint <hex>", "the key's certificate on the module; the only user certificate, if left out")
    .option("--keep-encrypted", "send an encrypted PKCS#8 key as it is, for the module to decrypt")
    .addHelpText(
      "after",
      examples(
        "wgm cert add-key device.key --cert device.pem",
        "wgm cert add-key device.p12 --password-file secret.txt",
      ),
    )
    .action(addKey);
  withPortOptions(cert.command("delete"))
    .description("delete one certificate")
    .argument("<fingerprint>", 'as "wgm cert list" shows it')
    .addHelpText("after", examples("wgm cert delete 5f0c9a3e71b2d4486e0a1c7d93b5f208 --yes"))
    .action(remove);
  withPortOptions(cert.command("reset"))
    .description("remove every added certificate and private key")
    .addHelpText("after", examples("wgm cert reset --yes --port sim"))
    .action(reset);
}
