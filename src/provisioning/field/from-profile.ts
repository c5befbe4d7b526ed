import { toHex } from "../../protocol/bytes.ts";
import { isSecretPsKey } from "../../protocol/ps-keys.ts";
import { keysTakenBy } from "../identity/settings.ts";
import { type Form, formsOf, keyBytes } from "../profile/key-value.ts";
import { ProfileFiles, type ReadFile } from "../profile/profile-files.ts";
import type { ReadProfile } from "../profile/read-profile.ts";
import type { Profile } from "../profile/schema.ts";
import { fill, referencesIn } from "../profile/template.ts";
import { kindOf } from "../run/tests/list.ts";
import type { Outfit } from "./dossier.ts";

/** Undefined if it depends on a roster or on a secret. */
function sameForAll(template: string): string | undefined {
  return referencesIn(template).length === 0 ? fill(template, () => "") : undefined;
}

function keysOf({ profile, keys }: ReadProfile): Outfit["keys"] {
  const written = (profile.keys ?? []).map((step, index) => {
    const key = keys[index] as number;
    const form = formsOf(step)[0] as Form;
    const text = isSecretPsKey(key) ? undefined : sameForAll(String(step[form]));
    return { key, hex: text === undefined ? undefined : toHex(keyBytes(key, form, text)) };
  });
  // The fingerprint and the first part of the private key are there whatever the kind of key.
  const identity = keysTakenBy(profile.identity).slice(0, 2);
  return [...written, ...identity.map((key) => ({ key }))];
}

async function certificatesOf({ certificates = [] }: Profile, readFile: ReadFile): Promise<Outfit["certificates"]> {
  const files = new ProfileFiles(readFile);
  const found = new Map<string, Outfit["certificates"][number]>();
  for (const step of certificates) {
    const file = sameForAll(step.file);
    if (file === undefined || step.password || step.store === "ram") continue;
    for (const { sha256, subject, commonName, notAfter } of await files.load({ file, inRam: false }))
      found.set(sha256, { subject, commonName, expires: new Date(notAfter).toISOString() });
  }
  return [...found.values()];
}

function targetOf({ tests = [] }: Profile): Outfit["target"] {
  return tests.flatMap((test) => kindOf(test).server?.(test) ?? []).at(-1);
}

/** What every unit of a profile has. It needs no secret, no roster and no firmware image. */
export async function outfitOfProfile(read: ReadProfile, readFile: ReadFile): Promise<Outfit> {
  const { profile } = read;
  const { firmware } = profile;
  return {
    product: profile.product ?? profile.name,
    keys: keysOf(read),
    certificates: await certificatesOf(profile, readFile),
    firmware: firmware?.revision ? `${firmware.version} (${firmware.revision})` : firmware?.version,
    target: targetOf(profile),
  };
}
