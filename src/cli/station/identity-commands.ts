import { mkdir } from "node:fs/promises";
import { join } from "node:path";
import { merged } from "../../device/certificates/contents.ts";
import { Failure } from "../../protocol/failure.ts";
import {
  describeTrust,
  type IdentityChoice,
  identitiesCsv,
  identitiesIn,
  type UnitIdentity,
} from "../../provisioning/identity/export.ts";
import type { ListSigner } from "../../provisioning/identity/list-signer.ts";
import { pemOf } from "../../provisioning/identity/pem.ts";
import type { Ledger, RevocationKind } from "../../provisioning/ledger/ledger.ts";
import { adviceAfter, revocationFor, revokeUnit } from "../../provisioning/ledger/revoke-unit.ts";
import { consequenceOfRevocation } from "../../provisioning/ledger/wording.ts";
import { isLedgerUrl } from "../../provisioning/ledger-client/client.ts";
import { remoteLedger } from "../../provisioning/ledger-client/remote-ledger.ts";
import { confirm, type PasswordOptions } from "../ask.ts";
import { unlockedContents } from "../certificate-input.ts";
import { print, say } from "../output.ts";
import { agreeToReplace, type WriteOptions, writeOutput } from "../output-file.ts";
import { whyNotWritten } from "../write-errors.ts";
import { type AccessOptions, clientFrom } from "./ledger-access.ts";
import { openNamedLedger } from "./ledger-commands.ts";
import { openLedger, operatorName, using } from "./open-ledger.ts";
import { signerPrograms } from "./signers.ts";

type Options = AccessOptions & WriteOptions;

/** A serial may hold any character, and a file's name may not. The certificate's number keeps the names apart. */
function fileNameOf({ serial, serialNumber }: UnitIdentity): string {
  return `${serial.replace(/[^A-Za-z0-9-]/g, "_")}-${serialNumber ?? "damaged"}.pem`;
}

async function writePemFiles(
  folder: string,
  identities: readonly UnitIdentity[],
  options: WriteOptions,
): Promise<void> {
  await mkdir(folder, { recursive: true }).catch((error) => {
    throw new Failure("input", `Could not make the folder ${folder}: ${whyNotWritten(error)}.`);
  });
  for (const each of identities)
    await writeOutput(join(folder, fileNameOf(each)), pemOf("CERTIFICATE", each.certificate), options);
}

export function printIdentities(options: Options & IdentityChoice & { search?: string; pem?: string }): Promise<void> {
  return using(openNamedLedger(options, "read"), async (ledger) => {
    const identities = await identitiesIn(ledger, { text: options.search }, options);
    if (options.pem !== undefined) await writePemFiles(options.pem, identities, options);
    if (options.json) for (const identity of identities) print(options, identity, []);
    else process.stdout.write(identitiesCsv(identities, process.stdout.isTTY));
    const ending = options.expiring === undefined ? "" : ` that end within ${options.expiring} days`;
    say(`Certificates${options.all ? "" : " in use"}${ending}: ${identities.length}.`);
    for (const line of describeTrust(identities)) say(line);
    if (identities.length === 0 && !options.simulated) say("Simulated units are left out. --simulated prints theirs.");
  });
}

export function revoke(
  kind: RevocationKind,
  serial: string,
  options: Options & { reason: string; operator?: string },
): Promise<void> {
  return using(openNamedLedger(options, "write"), async (ledger) => {
    const [claim] = await ledger.claims({ serial: serial.trim() });
    if (!claim) throw new Failure("input", `No unit has the serial ${serial}.`, "Check the serial and the ledger.");
    const request = revocationFor(claim, kind, options.reason, operatorName(options));
    await confirm(consequenceOfRevocation(kind, claim), options);
    await revokeUnit(ledger, request);
    const [stored] = await ledger.claims({ serial: claim.serial });
    const done = kind === "revoke" ? `Revoked ${claim.serial}.` : `${claim.serial} waits for its new board.`;
    print(options, { ...request, ...stored?.revocations?.at(-1) }, done);
    for (const line of adviceAfter(kind, claim)) say(line);
  });
}

interface ListOptions extends Options, PasswordOptions {
  ca: string;
  caKey?: string;
  signer?: string;
  program?: string[];
  days: number;
}

async function caFrom(options: ListOptions): Promise<ListSigner> {
  const { ca, caKey, signer: name } = options;
  if (caKey === undefined && name === undefined)
    throw new Failure("input", "The list must be signed by the CA.", "Give --ca-key, or --signer and --program.");
  const signer = name === undefined ? undefined : signerPrograms(options.program).get(name);
  if (name !== undefined && !signer)
    throw new Failure("input", `No program is given for the signer ${name}.`, `Add --program ${name}=PATH.`);
  const files = [await unlockedContents(ca, "certificates", options)];
  if (caKey !== undefined) files.push(await unlockedContents(caKey, "keys", options));
  return (await import("../../provisioning/identity/list-signer.ts")).listSignerOf(merged(...files), signer);
}

export async function writeList(file: string, options: ListOptions): Promise<void> {
  const { checkMayList, describeList, revocationListOf } = await import(
    "../../provisioning/identity/revocation-list.ts"
  );
  /** A station's queue, or an older copy of a folder, may lack revocations. Neither can be opened for writing. */
  async function openWholeLedger(): Promise<Ledger> {
    if (!isLedgerUrl(options.ledger)) return openLedger(options.ledger, "write");
    const client = await clientFrom(options);
    await checkMayList(client);
    return remoteLedger(client);
  }
  const ca = await caFrom(options);
  await using(openWholeLedger(), async (ledger) => {
    const agreed = await agreeToReplace([file], options);
    const { pem, ...list } = await revocationListOf(ledger, ca, options.days);
    await writeOutput(file, pem, agreed);
    if (options.json && file !== "-") print(options, { file, ...list }, []);
    for (const line of describeList(list)) say(line);
  });
}
