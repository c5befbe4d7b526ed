import { connect } from "../../device/connection/connect.ts";
import type { Device } from "../../device/device.ts";
import { showValue } from "../../device/stored-keys/changes.ts";
import { sameValue } from "../../device/stored-keys/read.ts";
import { type Problem, toProblem } from "../../protocol/failure.ts";
import { psKeyName } from "../../protocol/ps-keys.ts";
import { MASK } from "../../protocol/secrets.ts";
import { printable } from "../../protocol/text.ts";
import type { Claim, Ledger, Refusal } from "../ledger/ledger.ts";
import { failureOf } from "../ledger/wording.ts";
import type { Plan } from "../profile/plan.ts";
import { claimsOn, ledgerRoster, requestFor } from "./batch.ts";
import { checkOwnMac } from "./provision.ts";
import { type Identity, readIdentity, readKey } from "./unit.ts";

export interface Change {
  what: string;
  /** Null if there is none. */
  before: string | null;
  after: string;
}

export interface Preview {
  port: string;
  serial?: string;
  changes: Change[];
  tests: string[];
  problem?: Problem;
}

async function changesFor(
  plan: Plan,
  device: Device,
  unit: Identity,
  claim: Claim,
  signal?: AbortSignal,
): Promise<Change[]> {
  const { firmware, certificates } = plan.profile;
  const recipe = plan.recipeFor(claim.serial);
  const changes: Change[] = [];
  // Only a reset would tell the version, and a dry run resets nothing.
  if (firmware)
    changes.push({
      what: "firmware",
      before: "unknown until a reset",
      after: `${firmware.version}, unless it has that`,
    });
  if (unit.tag !== claim.tag)
    changes.push({ what: `tag (${psKeyName(plan.tagKey)})`, before: unit.tag, after: "a new one" });
  if (claim.givenMac && claim.givenMac !== unit.mac)
    changes.push({ what: "MAC", before: unit.mac, after: claim.givenMac });
  for (const { key, value, secret } of recipe.keys) {
    const show = (bytes: Uint8Array): string => (secret ? MASK : showValue(key, bytes));
    const old = await readKey(device, key, signal);
    if (!sameValue(old, value))
      changes.push({ what: psKeyName(key), before: old ? show(old) : null, after: show(value) });
  }
  if (certificates) {
    const before = device.state.certificates.list
      ?.map(({ subject }) => (subject ? printable(subject) : "unknown"))
      .join("; ");
    changes.push({
      what: "certificates",
      before: before || null,
      after: recipe.certificates.map(({ subject }) => subject).join("; ") || "none",
    });
  }
  return changes;
}

/** What a run would do to the units on these ports. It changes neither them nor the ledger. */
export async function dryRun(
  plan: Plan,
  ledger: Ledger,
  ports: ReadonlyMap<string, Device>,
  signal?: AbortSignal,
): Promise<Preview[]> {
  await claimsOn(plan, ledger);
  const previews = new Map<string, Preview>();
  const refuse = (port: string, error: unknown): [] => {
    previews.set(port, { port, changes: [], tests: [], problem: toProblem(error) });
    return [];
  };
  const reading = [...ports].map(async ([port, device]) => {
    try {
      await connect(device, undefined, { signal });
      const unit = await readIdentity(device, plan.tagKey, signal);
      checkOwnMac(plan, unit);
      return [{ port, device, unit }];
    } catch (error) {
      return refuse(port, error);
    }
  });
  try {
    const found = (await Promise.all(reading)).flat();
    const roster = ledgerRoster(plan.roster);
    const claims = await ledger.preview(
      roster,
      found.map(({ unit }) => requestFor(plan, roster.id, "dry run", unit)),
    );
    for (const [index, { port, device, unit }] of found.entries()) {
      const claim = claims[index] as Claim | Refusal;
      try {
        if ("refused" in claim) throw failureOf(claim);
        const tests = plan.recipeFor(claim.serial).tests.map(({ name }) => name);
        previews.set(port, {
          port,
          serial: claim.serial,
          changes: await changesFor(plan, device, unit, claim, signal),
          tests,
        });
      } catch (error) {
        refuse(port, error);
      }
    }
  } finally {
    await Promise.all([...ports.values()].map(({ link }) => link.close()));
  }
  return [...ports.keys()].map((port) => previews.get(port) as Preview);
}
