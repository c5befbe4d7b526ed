import { objectionTo } from "../../device/firmware/image.ts";
import { parseBoard } from "../../device/hardware/parse-board.ts";
import { baseName } from "../../protocol/base-name.ts";
import { ignoring } from "../../protocol/failure.ts";
import type { Plan } from "../../provisioning/profile/plan.ts";
import { ProfileFiles } from "../../provisioning/profile/profile-files.ts";

type Files = Iterable<[name: string, bytes: Uint8Array]>;

/** What may be stored of a file that no profile uses yet. It throws or gives null unless that is known to hold no key. */
async function publicPartOf(name: string, bytes: Uint8Array): Promise<Uint8Array | null> {
  if (/\.dfu$/i.test(name)) return objectionTo(bytes, name) ? null : bytes;
  if (/\.(ya?ml|json)$/i.test(name)) return parseBoard(bytes, name) && bytes;
  const files = new ProfileFiles(async () => bytes);
  await files.load({ file: name, inRam: false });
  return files.contents.get(name) ?? null;
}

/** The files that the page has been given, by name, and what the browser may keep of them. */
export class SetupFiles {
  /** Counts the changes to what is kept. */
  revision = 0;
  #own = new Map<string, Uint8Array>();
  /** From an operator, or for a product. They are never kept. */
  readonly #supplied = new Map<string, Uint8Array>();
  readonly #publicParts = new WeakMap<Uint8Array, Uint8Array | null>();

  get all(): Map<string, Uint8Array> {
    return new Map([...this.#supplied, ...this.#own]);
  }

  get kept(): [string, Uint8Array][] {
    return [...this.#own].flatMap(([name, bytes]) => {
      const part = this.#publicParts.get(bytes);
      return part ? [[name, part]] : [];
    });
  }

  /** A supplied file never stands in for one of the own profile's that is kept. */
  get(name: string, isForProduct: boolean): Uint8Array | undefined {
    const own = this.#own.get(name);
    if (own && !isForProduct && this.#publicParts.get(own)) return own;
    return this.#supplied.get(name) ?? own;
  }

  restore(kept: Files): void {
    this.#own = new Map(kept);
    for (const bytes of this.#own.values()) this.#publicParts.set(bytes, bytes);
  }

  add(files: Files): void {
    for (const [name, bytes] of files) {
      this.#own.set(name, bytes);
      this.#supplied.delete(name);
    }
    this.revision++;
  }

  supply(files: Files): void {
    for (const [name, bytes] of files) this.#supplied.set(name, bytes);
  }

  clear(): void {
    this.#own.clear();
    this.#supplied.clear();
    this.revision++;
  }

  /** Finds out what may be kept. A plan knows more, since it has the passwords and knows what each file is for. */
  async sort(plan: Plan | undefined): Promise<void> {
    for (const [path, part] of plan?.files ?? []) {
      const name = baseName(path);
      const bytes = this.#own.get(name);
      if (!bytes || !part || this.#supplied.has(name) || this.#publicParts.get(bytes)) continue;
      this.#publicParts.set(bytes, part);
      this.revision++;
    }
    for (const [name, bytes] of this.#own)
      if (!this.#publicParts.has(bytes))
        this.#publicParts.set(bytes, (await publicPartOf(name, bytes).catch(ignoring("input"))) ?? null);
  }
}
