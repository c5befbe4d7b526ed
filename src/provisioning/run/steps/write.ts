import type { Device } from "../../../device/device.ts";
import { showValue } from "../../../device/stored-keys/changes.ts";
import { sameValue } from "../../../device/stored-keys/read.ts";
import { parseMac } from "../../../protocol/address.ts";
import { toHex } from "../../../protocol/bytes.ts";
import { PS_KEY } from "../../../protocol/enums.ts";
import { psKeyName } from "../../../protocol/ps-keys.ts";
import { MASK } from "../../../protocol/secrets.ts";
import type { UnitKey } from "../../profile/plan.ts";
import type { Measure } from "../step-log.ts";
import { readKey } from "../unit.ts";
import { confirmClaim } from "./claim.ts";
import { always, type Change, nothing, type Step } from "./step.ts";

export function measureKey({ key, value, secret }: UnitKey, found: Uint8Array | undefined, measure: Measure): void {
  const wanted = secret ? "as written" : showValue(key, value);
  // Two values can read alike, as a number does in two lengths, so the bytes decide.
  const other = found && (secret ? "different" : `hex ${toHex(found, " ")}`);
  measure(psKeyName(key), sameValue(found, value) ? wanted : (other ?? null), { equals: wanted });
}

/** Each of these keys that the unit does not hold yet. */
export async function previewKeys(device: Device, keys: readonly UnitKey[], signal?: AbortSignal): Promise<Change[]> {
  const changes: Change[] = [];
  for (const { key, value, secret } of keys) {
    const show = (bytes: Uint8Array): string => (secret ? MASK : showValue(key, bytes));
    const old = await readKey(device, key, signal);
    if (!sameValue(old, value))
      changes.push({ what: psKeyName(key), before: old ? show(old) : null, after: show(value) });
  }
  return changes;
}

export const write: Step = {
  id: "write",
  name: "Write",
  writes: true,
  applies: always,
  measures: nothing,
  async run(run) {
    const { unit, claim, recipe } = run;
    await confirmClaim(run);
    if (claim.givenMac) await unit.setKey(PS_KEY.mac, parseMac(claim.givenMac));
    for (const { key, value } of recipe.keys) await unit.setKey(key, value);
  },
  async preview({ device, found, claim: { givenMac }, recipe, signal }) {
    const changes: Change[] =
      givenMac && givenMac !== found.mac ? [{ what: "MAC", before: found.mac, after: givenMac }] : [];
    return [...changes, ...(await previewKeys(device, recipe.keys, signal))];
  },
  readBack: {
    measures: ({ recipe }) => ["MAC", ...recipe.keys.map(({ key }) => psKeyName(key))],
    async run(run, measure) {
      const { unit, claim, recipe } = run;
      measure("MAC", unit.identity.mac, { equals: claim.givenMac ?? claim.ownMac ?? "its own" });
      for (const key of recipe.keys) measureKey(key, await run.readKey(key.key), measure);
    },
  },
};
