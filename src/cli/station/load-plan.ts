import { join } from "node:path";
import { baseName } from "../../protocol/base-name.ts";
import { Failure } from "../../protocol/failure.ts";
import { checkedText } from "../../provisioning/code-pages.ts";
import { describeFinding } from "../../provisioning/findings.ts";
import { isLedgerUrl } from "../../provisioning/ledger-client/client.ts";
import { type ChosenProduct, planOfProduct } from "../../provisioning/ledger-client/product-plan.ts";
import type { StationLedger } from "../../provisioning/ledger-client/station-ledger.ts";
import { PROFILE_LIMIT } from "../../provisioning/profile/limits.ts";
import { makePlan, type Plan } from "../../provisioning/profile/plan.ts";
import { type ReadProfile, readProfile } from "../../provisioning/profile/read-profile.ts";
import type { RosterChoice } from "../../provisioning/roster/read-roster.ts";
import type { Roster } from "../../provisioning/roster/roster.ts";
import { askSecret } from "../ask.ts";
import { beside, readInput } from "../input-file.ts";
import { say } from "../output.ts";
import { keptFromPrograms } from "./given-secrets.ts";
import type { RangeOptions } from "./options.ts";
import { rosterCaches } from "./roster-cache.ts";
import { rosterFrom } from "./roster-input.ts";

export async function profileText(file: string, { encoding }: RosterChoice): Promise<string> {
  return checkedText(await readInput(file, PROFILE_LIMIT, "A profile"), file, encoding);
}

/** A profile by itself, and the path of the roster that it names. */
export async function loadProfile(
  file: string,
  options: RosterChoice,
): Promise<{ read: ReadProfile; roster?: string }> {
  const read = readProfile(await profileText(file, options), file);
  return { read, roster: read.profile.roster ? beside(file, read.profile.roster) : undefined };
}

type RosterOptions = RangeOptions & { roster?: string };

function namesRoster({ roster, range, firstMac, sheet }: RosterOptions): boolean {
  return (roster ?? range ?? firstMac ?? sheet) !== undefined;
}

export async function addSecrets(
  { needs }: Pick<ReadProfile, "needs">,
  secrets: Map<string, string>,
  ask = askSecret,
): Promise<typeof secrets> {
  for (const name of needs.secrets) {
    const secret = secrets.get(name) || process.env[name] || (await ask(`Secret ${name}`));
    if (!secret)
      throw new Failure("input", `The profile needs the secret ${name}.`, `Set the environment variable ${name}.`);
    secrets.set(name, keptFromPrograms(secret));
  }
  return secrets;
}

function withWarningsSaid(plan: Plan, file: string): Plan {
  for (const warning of plan.warnings) say(`Warning: ${file}: ${describeFinding(warning)}`);
  return plan;
}

/** Reads and checks a profile with all that it needs. Its files lie beside it. */
export async function loadPlan(file: string, options: RosterOptions, fallback?: () => Promise<Roster>): Promise<Plan> {
  const { read, roster: named } = await loadProfile(file, options);
  const rosterFile = options.roster ?? (options.range === undefined ? named : undefined);
  const isGiven = namesRoster({ ...options, roster: rosterFile });
  const plan = await makePlan(read, {
    roster: await (isGiven || !fallback ? rosterFrom(rosterFile, options, rosterCaches()) : fallback()),
    secrets: await addSecrets(read, new Map()),
    readFile: (path, limit, what) => readInput(beside(file, path), limit, what),
  });
  return withWarningsSaid(plan, file);
}

export interface ProductOptions extends RosterOptions {
  product: string;
  rosterName?: string;
  keyFolder?: string;
}

/** Whoever publishes a profile must not be able to have a station read any of its files. */
function inKeyFolder(path: string, { keyFolder }: ProductOptions): string {
  if (keyFolder === undefined)
    throw new Failure(
      "input",
      `${path} holds a private key, so it is not published.`,
      "Put it in a folder, and give --key-folder.",
    );
  return join(keyFolder, baseName(path));
}

/** Gives the function that gives the approved plan of a product. Only its first call may ask for a secret. */
export function productPlans({ products }: StationLedger, options: ProductOptions): () => Promise<Plan> {
  const secrets = new Map<string, string>();
  let last: { product: ChosenProduct; plan: Plan } | undefined;
  return async () => {
    const product = await products.take({ name: options.product, roster: options.rosterName }, last?.product);
    if (product === last?.product) return last.plan;
    const { read } = product;
    const columns = read.needs.usedSecretColumns;
    if (columns.length > 0 && !namesRoster(options))
      throw new Failure(
        "input",
        `The ledger does not keep the secret columns of ${product.roster.name}: ${columns.join(", ")}.`,
        "Give that file with --roster.",
      );
    const plan = await planOfProduct(product, {
      roster: namesRoster(options) ? await rosterFrom(options.roster, options, rosterCaches()) : undefined,
      secrets: await addSecrets(read, secrets, last && (async () => undefined)),
      readFile: (path, limit, what) => readInput(inKeyFolder(path, options), limit, what),
    });
    last = { product, plan };
    return withWarningsSaid(plan, read.file);
  };
}

export function checkProfileOrProduct(
  file: string | undefined,
  options: Partial<ProductOptions> & { ledger?: string },
): void {
  const { product, rosterName, keyFolder, ledger = "" } = options;
  if ((file === undefined) === (product === undefined))
    throw new Failure("input", "Give a profile or --product, and not both.", "--help shows how.");
  if (product !== undefined && !isLedgerUrl(ledger))
    throw new Failure("input", "A product comes from a shared ledger.", "Give --ledger its http(s):// address.");
  if (product === undefined && (rosterName ?? keyFolder) !== undefined)
    throw new Failure("input", "--roster-name and --key-folder are for --product.");
}
