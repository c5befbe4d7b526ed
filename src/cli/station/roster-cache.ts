// A large roster's cache is a folder under ~/.wgm. It has the roster's secret columns too, so each file is encrypted with a
// key that is made from the roster itself, and is kept nowhere. Only who has that very roster can read a file, and one that
// has been changed in any way cannot be read at all.

import { createCipheriv, createDecipheriv, createHash, createHmac, randomBytes, randomUUID } from "node:crypto";
import { readdirSync } from "node:fs";
import { mkdir, readdir, readFile, rename, rm, stat, utimes, writeFile } from "node:fs/promises";
import { homedir } from "node:os";
import { join } from "node:path";
import manifest from "../../../package.json" with { type: "json" };
import type { CacheFor, RosterCache } from "../../provisioning/roster/cache.ts";

const FOLDER = "rosters-v1";
const KEPT_ROSTERS = 4;
const CIPHER = "aes-256-gcm";
/** A file is the encrypted bytes, the nonce and the tag. */
const NONCE_SIZE = 12;
const TAG_SIZE = 16;
/** A file is decrypted in its own memory, so many bytes at a time. */
const PIECE_SIZE = 65_536;

/** The name of each of the command's files has a hash of its code. Node brings the rules of Unicode. */
function thisRelease(): string {
  return JSON.stringify([manifest.version, process.version, readdirSync(new URL(".", import.meta.url))]);
}

/** Those that were used last stay. */
async function dropOldest(parent: string): Promise<void> {
  const paths = (await readdir(parent)).map((name) => join(parent, name));
  const used = await Promise.all(paths.map(async (path) => ({ path, at: (await stat(path)).mtimeMs })));
  const oldest = used.sort((one, other) => other.at - one.at).slice(KEPT_ROSTERS);
  for (const { path } of oldest) await rm(path, { recursive: true, force: true });
}

function cacheWith(parent: string, secret: Buffer): RosterCache {
  const derive = (purpose: string): Buffer => createHmac("sha256", secret).update(purpose).digest();
  const nameFor = (purpose: string): string => derive(purpose).toString("hex", 0, 16);
  const folder = join(parent, nameFor("folder"));
  const pathOf = (topic: string): string => join(folder, nameFor(`name of ${topic}`));

  async function read(topic: string): Promise<Uint8Array> {
    const file = await readFile(pathOf(topic));
    const bytes = file.subarray(0, -NONCE_SIZE - TAG_SIZE);
    const nonce = file.subarray(bytes.length, -TAG_SIZE);
    const decipher = createDecipheriv(CIPHER, derive(`key of ${topic}`), nonce, { authTagLength: TAG_SIZE });
    decipher.setAuthTag(file.subarray(-TAG_SIZE));
    for (let at = 0; at < bytes.length; at += PIECE_SIZE)
      bytes.set(decipher.update(bytes.subarray(at, at + PIECE_SIZE)), at);
    decipher.final();
    await utimes(folder, new Date(), new Date()).catch(() => {});
    return bytes;
  }

  async function write(topic: string, bytes: Uint8Array): Promise<void> {
    if (await mkdir(folder, { recursive: true, mode: 0o700 })) await dropOldest(parent).catch(() => {});
    const nonce = randomBytes(NONCE_SIZE);
    const cipher = createCipheriv(CIPHER, derive(`key of ${topic}`), nonce);
    const partial = join(folder, randomUUID());
    await writeFile(partial, [cipher.update(bytes), cipher.final(), nonce, cipher.getAuthTag()])
      .then(() => rename(partial, pathOf(topic)))
      .finally(() => rm(partial, { force: true }));
  }

  return {
    get: (topic) => read(topic).catch(() => undefined),
    set: (topic, bytes) => write(topic, bytes).catch(() => {}),
  };
}

export function rosterCaches(parent = join(homedir(), ".wgm", FOLDER), release = thisRelease()): CacheFor {
  return (...source) => {
    const hashes = [release, ...source].map((part) => createHash("sha256").update(part).digest());
    return cacheWith(parent, createHash("sha256").update(Buffer.concat(hashes)).digest());
  };
}
