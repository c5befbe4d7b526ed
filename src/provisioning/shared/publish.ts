import { toBase64 } from "../../protocol/bytes.ts";
import { Failure } from "../../protocol/failure.ts";
import { formatSize, MIB } from "../../protocol/units.ts";
import { quoted } from "../findings.ts";
import { checkLedgerNamed } from "../ledger/identity.ts";
import { ledgerRoster } from "../ledger/ledger-roster.ts";
import type { Plan } from "../profile/plan.ts";
import { checkPlan } from "../run/batch.ts";
import { randomId } from "../run/tag.ts";
import type { Published } from "./answers.ts";
import type { Client } from "./client.ts";
import { uploadFiles } from "./product-contents.ts";
import { remoteLedger } from "./remote-ledger.ts";
import { uploadRoster } from "./rosters.ts";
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

/**
 * Makes a plan's profile and files the approved ones of a product, and adds its roster. The plan has shown which files and
 * columns hold no secret. The profile is sent without its comments, in which people write passwords.
 */
export async function publishProduct(
  client: Client,
  plan: Plan,
  { name: typed, replaces }: { name?: string; replaces?: string },
): Promise<Published> {
  const [id, name, files, ledger] = [randomId(), nameOf(plan, typed), filesOf(plan), remoteLedger(client)];
  checkLedgerNamed(plan.profile.ledger, await ledger.identity());
  await checkPlan(plan, ledger);
  const profile = `${JSON.stringify({ ...plan.profile, $schema: undefined, roster: undefined }, null, 2)}\n`;
  const { id: roster } = await uploadRoster(client, ledgerRoster(plan.roster), true);
  await uploadFiles(client, id, files);
  const columns = [...plan.roster.columns];
  return client.call("publish", { id, name, profile, hash: plan.hash, columns, roster, replaces });
}
