import { toBase64 } from "../../protocol/bytes.ts";
import { Failure } from "../../protocol/failure.ts";
import { formatSize, MIB } from "../../protocol/units.ts";
import { quoted } from "../findings.ts";
import { checkLedgerNamed } from "../ledger/identity.ts";
import type { LedgerRoster } from "../ledger/ledger.ts";
import { cachedLedgerRoster } from "../ledger/ledger-roster.ts";
import type { Plan } from "../profile/plan.ts";
import { checkPlan } from "../run/batch.ts";
import { randomId } from "../run/tag.ts";
import type { Published, SharedRoster } from "./answers.ts";
import { isSameName } from "./catalogue.ts";
import type { Client } from "./client.ts";
import { uploadFiles } from "./product-contents.ts";
import { remoteLedger } from "./remote-ledger.ts";
import { digestsOf, uploadRoster } from "./rosters.ts";
import { describeIssue, type ProductFile, visibleName } from "./schemas.ts";

const FILE_LIMIT = 8 * MIB;
const FILES_LIMIT = 256 * MIB;

function filesOf({ files }: Plan): ProductFile[] {
  let size = 0;
  return [...files].map(([path, bytes]) => {
    size += bytes?.length ?? 0;
    if ((bytes?.length ?? 0) > FILE_LIMIT || size > FILES_LIMIT) {
      const limits = `${formatSize(FILE_LIMIT)} each, and ${formatSize(FILES_LIMIT)} together`;
      throw new Failure("input", `${path} is too large to publish. A product's files may have ${limits}.`);
    }
    return { path, bytes: bytes && toBase64(bytes) };
  });
}

function nameOf({ profile }: Plan, typed: string | undefined): string {
  const name = (typed?.trim() || (profile.product ?? profile.name)).trim();
  if (profile.product !== undefined && name !== profile.product.trim())
    throw new Failure(
      "input",
      `The profile names its product ${quoted(profile.product)}.`,
      "Publish it under that name.",
    );
  const { error } = visibleName.safeParse(name);
  if (error) throw new Failure("input", `A product cannot be named ${quoted(name)}. ${describeIssue(error)}.`);
  return name;
}

type Digests = SharedRoster["digests"];

/** In the columns that both have, since a changed profile may use other columns of the same file. */
function agree(a: Digests, b: Digests): boolean {
  return Object.keys(a).every((column) => !Object.hasOwn(b, column) || a[column] === b[column]);
}

function isWider(wide: Digests, narrow: Digests): boolean {
  const columns = Object.keys(narrow);
  return Object.keys(wide).length > columns.length && columns.every((column) => wide[column] === narrow[column]);
}

/** The retired roster that these rows would bring back. One that only gave way to more of its own columns is not meant. */
async function retiredAs(client: Client, product: string, { rows }: LedgerRoster): Promise<SharedRoster | undefined> {
  const own = await digestsOf(rows);
  const all = await client.call("rosters", { all: true });
  const heads = all.filter((head) => isSameName(head.product ?? product, product));
  const same = heads.filter(
    ({ digests }) => agree(digests, own) && !heads.some((other) => isWider(other.digests, digests)),
  );
  const isInUse = heads.some(({ digests, retiredBy }) => retiredBy === undefined && agree(digests, own));
  return isInUse ? undefined : same[0];
}

export interface PublishOptions {
  name?: string;
  /** The id of the roster that the plan's one corrects. */
  replaces?: string;
  /** Puts the plan's roster to use even if it has been retired. */
  reinstate?: boolean;
}

/**
 * Makes a plan's profile and files the approved ones of a product, and adds its roster. The plan has shown which files and
 * columns hold no secret. The profile is sent without its comments, in which people write passwords.
 */
export async function publishProduct(client: Client, plan: Plan, options: PublishOptions): Promise<Published> {
  const { replaces, reinstate } = options;
  const id = randomId();
  const name = nameOf(plan, options.name);
  const files = filesOf(plan);
  const ledger = remoteLedger(client);
  checkLedgerNamed(plan.profile.ledger, await ledger.identity());
  const roster = await cachedLedgerRoster(plan.roster);
  const retired = reinstate || replaces ? undefined : await retiredAs(client, name, roster);
  if (!retired) {
    await checkPlan(plan, ledger);
    await uploadRoster(client, roster, true);
  }
  await uploadFiles(client, id, files);
  const profile = `${JSON.stringify({ ...plan.written, $schema: undefined, roster: undefined }, null, 2)}\n`;
  const version = { id, name, profile, hash: plan.hash, columns: [...plan.roster.columns] };
  if (retired) return { ...(await client.call("publish", version)), staysRetired: retired.name };
  return client.call("publish", { ...version, roster: roster.id, replaces });
}
