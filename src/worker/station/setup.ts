import { imageHash } from "../../device/firmware/image.ts";
import { baseName } from "../../protocol/base-name.ts";
import { Failure } from "../../protocol/failure.ts";
import { MASK } from "../../protocol/secrets.ts";
import { decodeTextFile } from "../../protocol/text-file.ts";
import { sampleToChooseBy } from "../../provisioning/code-pages.ts";
import { type Finding, Invalid } from "../../provisioning/findings.ts";
import { cachedLedgerRoster, ledgerRoster } from "../../provisioning/ledger/ledger-roster.ts";
import { type ChosenProduct, planOfProduct } from "../../provisioning/ledger-client/product-plan.ts";
import type { StationProducts } from "../../provisioning/ledger-client/station-products.ts";
import { makePlan, type Plan } from "../../provisioning/profile/plan.ts";
import { type ReadProfile, readProfile } from "../../provisioning/profile/read-profile.ts";
import { publicColumnsOf } from "../../provisioning/profile/roster-fit.ts";
import type { Profile } from "../../provisioning/profile/schema.ts";
import { rosterOfRange } from "../../provisioning/roster/range.ts";
import { parseRoster, readRoster, readRosterFile, sheetsOf } from "../../provisioning/roster/read-roster.ts";
import { ROSTER_LIMIT, type Roster, withColumns } from "../../provisioning/roster/roster.ts";
import { groupsOf } from "../../provisioning/roster/row-list.ts";
import { randomId } from "../../provisioning/run/tag.ts";
import { readFile } from "../chosen-file.ts";
import type { PlanView, RosterChoices, RosterSource, Settings } from "./api.ts";
import { profileToKeep } from "./profile-to-keep.ts";
import { cacheStored, loadStoredRoster, withCache } from "./roster-cache.ts";
import { SetupFiles } from "./setup-files.ts";
import { loadParts, STAMPED_PARTS, type StampedPart, type StoredSetup, saveSetup } from "./stored-setup.ts";

const SHOWN_ROWS = 5;
const SHOWN_FILES = 12;
const DEFAULT_SETTINGS: Settings = {
  station: "Station 1",
  operator: "",
  byScan: false,
  simulated: false,
  rehearsal: false,
  reserve: "",
  sound: true,
  product: "",
  productRoster: "",
  labels: "browser",
};

const rosterBytes = (file: File): Promise<Uint8Array> => readFile(file, ROSTER_LIMIT, "A roster");

export async function rosterChoices(file: File): Promise<RosterChoices> {
  const bytes = await rosterBytes(file);
  const sheets = await sheetsOf(bytes, file.name);
  return sheets ? { sheets } : { sample: sampleToChooseBy(bytes) };
}

export async function rosterOf(source: RosterSource): Promise<Roster> {
  if ("file" in source) return readRosterFile(await rosterBytes(source.file), source.file.name, source);
  return "text" in source ? parseRoster(source.text, "The pasted table") : rosterOfRange(source.range, source.firstMac);
}

/** The profile, files, roster and secrets that the page has been given, and whether they make a plan. */
export class Setup {
  settings = DEFAULT_SETTINGS;
  profile = "";
  roster: Roster | undefined;
  plan: Plan | undefined;
  /** The product that is run in place of the profile, or else why the station does not have it. */
  product: ChosenProduct | Failure | undefined;
  readonly files = new SetupFiles();
  readonly secrets = new Map<string, string>();
  /** What this tab has last read or stored. It writes a part only after changing that itself. */
  #stored: { profile: string; roster?: Roster; columns?: string; files: number } = { profile: "", files: 0 };
  #stamps: StoredSetup["stamps"] = {};
  /** The roster that was given for a product's secret columns. */
  #productRoster: Roster | undefined;
  /** The roster as it came back after a reload, without its secret columns. */
  #restoredRoster: Roster | undefined;
  #read: ReadProfile | undefined;
  #errors: readonly Finding[] = [];
  #missingFiles: string[] = [];

  get view(): PlanView {
    const { settings, plan } = this;
    const [read, product] = [this.#read, this.#chosen];
    const [profile, roster] = this.product
      ? [product?.profile ?? "", plan?.roster ?? product?.roster]
      : [this.profile, this.roster];
    // A column shows only once the profile proves that it is no secret.
    const shown = roster ? publicColumnsOf(read, roster) : [];
    const isShown = (place: number): boolean => shown.includes(roster?.columns[place] ?? "");
    const [firstRows = []] = groupsOf(roster?.rows ?? [], SHOWN_ROWS);
    const { all } = this.files;
    const files = [...all].sort(([, a], [, b]) => b.length - a.length).slice(0, SHOWN_FILES);
    return {
      settings,
      profile,
      name: read?.profile.name,
      version: read?.written.version,
      hash: read?.hash,
      product: product?.facts,
      label: read?.profile.label && { scanBack: read.profile.label.scanBack ?? false },
      missing: this.#missing,
      files: files.map(([name, bytes]) => ({ name, size: bytes.length, sha256: imageHash(bytes) })),
      fileCount: all.size,
      roster: roster && {
        name: roster.name,
        size: roster.rows.length,
        warnings: roster.warnings ?? [],
        head: ["serial", "mac", ...roster.columns],
        firstRows: firstRows.map(({ serial, mac, cells }) => [
          serial,
          mac ?? "",
          ...cells.map((cell, place) => (isShown(place) ? cell : MASK)),
        ]),
      },
      secrets: read?.needs.secrets.map((name) => ({ name, given: Boolean(this.secrets.get(name)) })) ?? [],
      errors: this.#errors,
      warnings: plan?.warnings ?? read?.warnings ?? [],
      why: this.why,
    };
  }

  get #chosen(): ChosenProduct | undefined {
    return this.product instanceof Failure ? undefined : this.product;
  }

  /** The roster with its secret columns, if it has been given since the page was loaded. */
  get #wholeRoster(): Roster | undefined {
    const own = this.roster === this.#restoredRoster ? undefined : this.roster;
    return (this.product && this.#productRoster) ?? own;
  }

  get #missing(): PlanView["missing"] {
    const { secrets = [], usedSecretColumns: columns = [] } = this.#read?.needs ?? {};
    const name = (this.#chosen?.roster ?? this.roster)?.name;
    const lacksColumns = name !== undefined && columns.length > 0 && !this.#wholeRoster;
    return {
      secrets: secrets.filter((secret) => !this.secrets.get(secret)),
      files: this.#missingFiles,
      roster: lacksColumns ? { name, columns } : undefined,
    };
  }

  /** Its profile, which a label needs without the roster and the secrets. */
  get soundProfile(): { profile: Profile; hash: string } | undefined {
    return this.plan ?? this.#read;
  }

  /** With only the columns that a sound profile shows to be no secret. */
  get publicRoster(): Roster | undefined {
    return this.plan?.roster ?? (this.roster && withColumns(this.roster, publicColumnsOf(this.#read, this.roster)));
  }

  /** Leaves out the parts that `catchUp` has read already. */
  async restore(): Promise<void> {
    await this.#load(STAMPED_PARTS.filter((part) => this.#stamps[part] === undefined));
  }

  /** Whether another tab has changed the profile, the roster or the files. */
  async isOutdated(): Promise<boolean> {
    return this.#changedIn((await loadParts("stamps")).stamps).length > 0;
  }

  /** Takes in what other tabs have stored, and says whether there was anything but the sound. */
  async catchUp(): Promise<boolean> {
    const { stamps, settings } = await loadParts("stamps", "settings");
    const parts = this.#changedIn(stamps);
    const before = this.settings;
    this.settings = { ...before, ...settings };
    if (parts.length > 0) await this.#load(parts);
    return parts.length > 0 || JSON.stringify({ ...this.settings, sound: before.sound }) !== JSON.stringify(before);
  }

  #changedIn(stamps: StoredSetup["stamps"] = {}): StampedPart[] {
    return STAMPED_PARTS.filter((part) => stamps[part] !== undefined && stamps[part] !== this.#stamps[part]);
  }

  async #load(parts: readonly StampedPart[]): Promise<void> {
    const others = parts.filter((part) => part !== "roster");
    const { settings, stamps, profile = "", files = [] } = await loadParts("settings", "stamps", ...others);
    this.settings = { ...this.settings, ...settings };
    for (const part of others) this.#stamps[part] = stamps?.[part];
    if (parts.includes("profile")) this.profile = this.#stored.profile = profile;
    if (parts.includes("roster")) {
      const { stamp, roster } = await loadStoredRoster();
      this.#stamps.roster = stamp;
      this.roster = this.#restoredRoster = roster;
      this.#stored = { ...this.#stored, roster, columns: String(roster?.columns) };
    }
    if (parts.includes("files")) this.files.restore(files);
    await this.check();
  }

  async change(settings: Partial<Settings>): Promise<void> {
    await saveSetup({ settings });
    this.settings = { ...this.settings, ...settings };
  }

  async erase(): Promise<void> {
    this.profile = "";
    this.roster = this.product = undefined;
    this.files.clear();
    await this.change({ product: "", productRoster: "" });
    await this.update();
  }

  async loadRoster(source: RosterSource): Promise<void> {
    this.roster = withCache(await rosterOf(source));
  }

  /** Takes the roster again for its secret columns. All else in it must be as it was. */
  async resupplyRoster(source: RosterSource): Promise<void> {
    const [given, own] = [withCache(await rosterOf(source)), this.publicRoster];
    if (this.product) {
      // It is compared with the ledger's when the plan is made.
      this.#productRoster = given;
      return;
    }
    if (!own || ledgerRoster(withColumns(given, own.columns)).id !== (await cachedLedgerRoster(own)).id)
      throw new Failure(
        "input",
        `${given.name} is not the roster that this station was set up with.`,
        `Choose ${own?.name ?? "that one"}.`,
      );
    this.roster = this.#stored.roster = given;
  }

  /** Takes what is approved for the chosen product. Without `products`, the station's own profile counts. */
  async follow(products: (() => Promise<StationProducts>) | undefined): Promise<void> {
    const [before, { product: name, productRoster: roster }] = [this.product, this.settings];
    const take = (from: StationProducts): Promise<ChosenProduct> => from.take({ name, roster }, this.#chosen);
    this.product = await products?.()
      .then(take)
      .catch((error) => (error instanceof Failure ? error : Promise.reject(error)));
    if (this.product !== before) await this.check();
  }

  async loadExample(): Promise<void> {
    const { EXAMPLE } = await import("./example.ts");
    this.profile = decodeTextFile(EXAMPLE.get("profile.yaml") as Uint8Array) as string;
    this.roster = readRoster(EXAMPLE.get("roster.csv") as Uint8Array, "roster.csv");
    this.files.clear();
    this.files.add([...EXAMPLE].filter(([name]) => name !== "profile.yaml" && name !== "roster.csv"));
    await this.change({
      simulated: true,
      rehearsal: false,
      product: "",
      operator: this.settings.operator || "Visitor",
    });
  }

  /** Checks all again, and stores what this tab has changed, without what may be a secret. */
  async update(): Promise<void> {
    await this.check();
    await this.files.sort(this.plan);
    const { profile, roster, files } = this;
    const before = this.#stored;
    // An unfinished profile takes no column from the roster that is stored.
    const isDecided = this.#read !== undefined || roster !== before.roster;
    const kept = isDecided ? String(roster && publicColumnsOf(this.#read, roster)) : before.columns;
    const changes: Partial<StoredSetup> = {};
    if (profile !== before.profile) changes.profile = this.#read ? profile : profileToKeep(profile);
    const isRosterChanged = roster !== before.roster || kept !== before.columns;
    const shown = isRosterChanged ? this.publicRoster : undefined;
    if (isRosterChanged) changes.roster = shown && { ...shown, rows: [...shown.rows] };
    if (files.revision !== before.files) changes.files = files.kept;
    const stamps = Object.fromEntries(Object.keys(changes).map((part) => [part, randomId()]));
    await saveSetup({ ...changes, stamps });
    this.#stamps = { ...this.#stamps, ...stamps };
    this.#stored = { profile, roster, columns: kept, files: files.revision };
    if (shown) await cacheStored(stamps.roster as string, shown);
  }

  async check(): Promise<void> {
    const { profile, roster, secrets } = this;
    [this.#read, this.plan, this.#errors, this.#missingFiles] = [undefined, undefined, [], []];
    if (this.product instanceof Failure) return;
    const paths = new Map<string, string>();
    const readNamed = async (path: string): Promise<Uint8Array> => {
      const name = baseName(path);
      const [bytes, other = path] = [this.files.get(name, this.product !== undefined), paths.get(name)];
      if (other !== path)
        throw new Failure("input", `The page sees no folders, and cannot tell ${path} from ${other}.`);
      if (!bytes && !this.#missingFiles.includes(name)) this.#missingFiles.push(name);
      if (!bytes) throw new Failure("input", `Add ${name} to the profile's files.`);
      paths.set(name, path);
      return bytes;
    };
    try {
      const product = this.#chosen;
      this.#read = product?.read ?? (profile.trim() ? readProfile(profile, "The profile") : undefined);
      const lost = this.#missing.roster;
      if (lost) {
        const message = `Choose ${lost.name} again. The browser does not keep its secret columns: ${lost.columns.join(", ")}.`;
        throw new Invalid("The roster", [{ message }]);
      }
      const supplies = { secrets, readFile: readNamed };
      const needsOwnRoster = Boolean(this.#read?.needs.usedSecretColumns.length);
      if (product)
        this.plan = await planOfProduct(product, {
          ...supplies,
          roster: needsOwnRoster ? this.#wholeRoster : undefined,
        });
      else this.plan = this.#read && roster && (await makePlan(this.#read, { ...supplies, roster }));
    } catch (error) {
      if (!(error instanceof Invalid)) throw error;
      this.#errors = error.findings;
    }
  }

  /** Why it makes no plan. */
  get why(): string | undefined {
    if (this.product instanceof Failure) return `${this.product.message} ${this.product.advice ?? ""}`.trim();
    if (!this.product && !this.profile.trim()) return "There is no profile yet. Write or open one under Setup.";
    if (this.#errors.length > 0) return `The setup is not ready. ${this.#errors[0]?.message}`;
    return (this.product ?? this.roster) ? undefined : "There is no roster yet. Load one under Setup.";
  }
}
