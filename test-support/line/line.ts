import { newLedgerId } from "../../src/provisioning/ledger/identity.ts";
import { clientOf } from "../../src/provisioning/ledger-client/client.ts";
import { partsOfCopy } from "../../src/provisioning/ledger-client/copy-parts.ts";
import { importLedger } from "../../src/provisioning/ledger-client/import-ledger.ts";
import { readLedgerFile, sharedPartsOf, writeLedgerFile } from "../../src/provisioning/ledger-client/ledger-file.ts";
import { publishProduct } from "../../src/provisioning/ledger-client/publish.ts";
import { remoteLedger } from "../../src/provisioning/ledger-client/remote-ledger.ts";
import { firstAdminToken } from "../../src/service/tokens.ts";
import { sendNext } from "../../src/service/webhook-sender.ts";
import { Simulator } from "../../src/simulator/simulator.ts";
import { listOf } from "../service/transfer.ts";
import { macOf } from "../station.ts";
import { onCommand } from "../unit-quirks.ts";
import { postDirectly } from "./direct-post.ts";
import { FieldWork } from "./field-work.ts";
import { judge, shippedNow } from "./judge.ts";
import { flashOf, issuer, PRODUCT, planFor, REVISIONS, rowsOf } from "./product.ts";
import { Revoking } from "./revoking.ts";
import { LEDGER_URL, orRefused, SimulatedStation } from "./station.ts";
import { ISLAND, STATIONS, UNITS } from "./story.ts";

/** A module, and what has truly happened to it. Its button sticks while it is bad. */
function newUnit(number) {
  const ownMac = macOf(number, "00:0b:57");
  const simulator = new Simulator({ speed: 1, mac: ownMac });
  const unit = { simulator, ownMac, isBad: false, hasFailedLast: false, attempts: [], beforeCommand: () => true };
  simulator.unplug();
  onCommand(simulator, (message, carryOut) => {
    if (!unit.beforeCommand()) return;
    if (message.name !== "hardware_configure_gpio") return carryOut();
    unit.hasFailedLast = unit.isBad;
    carryOut(unit.isBad ? { ...message, fields: { ...message.fields, output: 0 } } : message);
  });
  return unit;
}

/** A service with its stations and units. Each event of a story is a method. It notes the truth, for `judge`. */
export class Line {
  /** What the admin has approved: a revision of the profile and a roster. */
  approved = { revision: 0, roster: "first", isWithdrawn: false };
  /** Counts the changes of that. */
  changes = 0;
  scrapped = new Set();
  revoking = new Revoking(this);
  /** Set when a restore has lost what only the admin knew: the serials of such verdicts, and "approval". */
  forgotten = new Set();
  /** Units that have been wiped or destroyed. */
  gone = [];
  /** The bodies that the webhook's receiver has got, by their ids. */
  received = new Map();
  faults = [];
  field = new FieldWork(this);
  /** The standings that the judge has met, to show what the stories reach. */
  seen = new Set();
  #decisions = [];
  #issue = issuer();
  #backup;
  #writtenOff = new Set();
  #isIslandImported = false;
  #hasLostFacts = false;

  /** `tamper` may change a request on its way, to put a fault into the ledger. */
  constructor({ database, app }, story, tamper) {
    Object.assign(this, { database, app, story, tamper });
    this.units = Array.from({ length: UNITS }, (_, at) => newUnit(story.hasTwins && at === 1 ? 0 : at));
    this.stations = Object.fromEntries(STATIONS.map((name) => [name, new SimulatedStation(name, this)]));
    this.island = new SimulatedStation(ISLAND, this, this.#plan(0, story.islandRoster));
  }

  async play() {
    await this.#startService();
    await publishProduct(this.admin, this.#plan(0, "first"), {});
    for (const station of Object.values(this.stations)) await station.prepare();
    await this.backUp({ as: "dump" });
    for (const event of this.story.events) await this[event.do](event);
    await this.deliverAll();
  }

  end() {
    for (const station of [...Object.values(this.stations), this.island]) station.kill();
  }

  async post(url, { headers, body }) {
    const sent = (await this.tamper?.(body, this.database)) ?? body;
    const response = await postDirectly(this.app, url, headers, sent);
    return { status: response.status, text: await response.text() };
  }

  /** Reading a profile is slow, so a station gets the plan that was made of the same one before. */
  planOf({ facts, profile, roster }) {
    const name = JSON.stringify(roster.rows).includes("Porch") ? "corrected" : "first";
    const plan = this.#plan(Number(/revision (\d+)/.exec(profile)[1]), name);
    return { ...plan, approval: { product: facts.name, version: facts.version } };
  }

  async run({ at, unit: number, isBad, ...mishap }) {
    if (at === ISLAND && this.#isIslandImported) return;
    const [station, unit] = [this.stations[at] ?? this.island, this.units[number]];
    const wasInTouch = this.#isAllInTouch();
    unit.isBad = isBad;
    const ran = await station.run(unit, mishap);
    if (!ran || ran.record?.unit.serial === null) return;
    const { revision } = ran.plan;
    const { approved, changes } = this;
    unit.attempts.push({
      ...flashOf(unit.simulator),
      at,
      claimed: ran.record?.unit,
      hasPassed: ran.record?.outcome === "pass",
      wanted: { revision: `revision ${revision}`, rows: rowsOf(ran.plan.rosterName) },
      wasApproved:
        at === ISLAND ||
        (!approved.isWithdrawn && revision === approved.revision && ran.plan.rosterName === approved.roster),
      changes,
      knewAll: wasInTouch && this.#isAllInTouch() && at !== ISLAND && !this.#hasLostFacts,
    });
  }

  async cable({ at, cable }) {
    this.stations[at].cable = cable;
    await this.#beat(at);
  }

  async restart({ at }) {
    this.stations[at].kill();
    await this.stations[at].prepare();
  }

  clock({ at, minutes }) {
    this.stations[at].skewMs = minutes * 60_000;
  }

  publish() {
    return this.#approve({ revision: (this.approved.revision + 1) % REVISIONS });
  }

  correct() {
    return this.#approve({ roster: "corrected" });
  }

  async withdraw() {
    if ((await orRefused(this.admin.call("withdraw-product", { name: PRODUCT }))) === undefined) return;
    this.#changeApproval({ isWithdrawn: true });
  }

  async scrap({ unit }) {
    const serial = await this.#settle(remoteLedger(this.admin), unit, "scrap");
    if (!serial) return;
    this.scrapped.add(serial);
    this.#decide(serial);
  }

  async revoke({ kind, unit }) {
    const serial = await this.revoking.decide(kind, this.units[unit]);
    if (!serial) return;
    if (kind === "replace") this.scrapped.delete(serial);
    this.#decide(serial);
  }

  /** A replaced unit gets its new board, which is scanned with its serial. Its old boards leave the line. */
  async repair({ unit: number, ...run }) {
    const { serial } = flashOf(this.units[number].simulator);
    const decision = this.revoking.decided.get(serial);
    if (decision?.kind !== "replace" || decision.newBoard || this.forgotten.has(serial)) return;
    for (const [at, unit] of this.units.entries()) {
      if (flashOf(unit.simulator).serial !== serial) continue;
      this.revoking.oldBoards.push(unit);
      this.#destroy(at);
    }
    decision.newBoard = this.units[number];
    decision.newBoard.scanned = serial;
    await this.run({ ...run, unit: number });
    if (decision.newBoard.attempts.at(-1)?.hasPassed) this.seen.add("new board");
  }

  /** An old board turns up at a station that is in touch with the ledger. */
  async tryOldBoard({ at }) {
    const unit = this.revoking.oldBoards.at(-1);
    if (!unit || !(await this.#beat(at)) || this.forgotten.has(flashOf(unit.simulator).serial)) return;
    const before = JSON.stringify(flashOf(unit.simulator));
    const ran = await this.stations[at].run(unit, {});
    if (ran?.record?.outcome === "pass" || JSON.stringify(flashOf(unit.simulator)) !== before)
      this.faults.push(`${at} has worked on a board that was replaced: ${before}`);
  }

  /** A station says that this is the same unit. That must not undo a scrap. */
  async vouch({ at, unit }) {
    const serial = await this.#settle(await this.stations[at].open(), unit, "same-unit");
    if (serial) this.units[unit].attempts.push({ claimed: { serial }, hasPassed: false, isVerdict: true });
  }

  /** The admin releases a claim, and vouches that its unit is wiped. */
  async wipe({ unit }) {
    const serial = await this.#settle(remoteLedger(this.admin), unit, "release");
    if (!serial) return;
    this.scrapped.delete(serial);
    this.revoking.decided.delete(serial);
    this.#destroy(unit);
    this.#decide(serial);
  }

  /** The admin finds all units of a hold, keeps the one that the ledger names, and accepts it as it is. */
  async clear({ unit: number }) {
    await this.deliverAll();
    const unit = this.units[number];
    const flash = flashOf(unit.simulator);
    const [standing] = await remoteLedger(this.admin).standings([flash.serial ?? ""]);
    if (standing?.state !== "held" || standing.tag !== flash.tag) return;
    await this.admin.call("clear-conflicts", { serial: flash.serial });
    for (const [at, other] of this.units.entries()) {
      const theirs = flashOf(other.simulator);
      if (
        other !== unit &&
        ["serial", "mac", "certificate"].some((mark) => flash[mark] && flash[mark] === theirs[mark])
      )
        this.#destroy(at);
    }
    for (const attempt of unit.attempts) attempt.wasApproved = true;
    this.#decide(flash.serial);
  }

  change(event) {
    return this.field.change(event);
  }

  pack() {
    return this.field.pack();
  }

  importReceipts() {
    return this.field.importReceipts();
  }

  async writeOff({ at }) {
    await this.admin.call("release", { station: at });
    this.#writtenOff.add(at);
  }

  async importCopy({ at }) {
    await importLedger(this.admin, () => partsOfCopy(this.stations[at].store));
  }

  async importIsland() {
    if (
      !this.island.ledger &&
      !this.units.concat(this.gone).some(({ attempts }) => attempts.some(({ at }) => at === ISLAND))
    )
      return;
    this.#isIslandImported = true;
    await importLedger(this.admin, () => partsOfCopy(this.island.store));
  }

  async backUp({ as }) {
    const file = as === "file" && Buffer.from((await listOf(writeLedgerFile(sharedPartsOf(this.admin)))).join(""));
    if (!file) await this.database.dump();
    this.#backup = { file, tokens: [this.adminToken, ...STATIONS.map((name) => this.stations[name].token)] };
    this.#decisions = [];
  }

  async restore() {
    const { file, tokens } = this.#backup;
    for (const { about, isHeard } of this.#decisions) if (!isHeard) this.forgotten.add(about);
    this.#hasLostFacts = true;
    this.field.noteRestore();
    const before = await shippedNow(this);
    if (file) {
      await this.#startService();
      await importLedger(this.admin, () => readLedgerFile([file], "backup.jsonl"));
    } else {
      await this.database.restore();
      this.#handOut(tokens);
    }
    for (const serial of await shippedNow(this))
      if (!before.includes(serial))
        this.faults.push(`The restore lets ${serial} ship before the stations have reported.`);
    if (this.#isIslandImported) await this.importIsland();
  }

  async deliverAll() {
    await this.importIsland();
    for (const station of Object.values(this.stations)) station.cable = "up";
    // A station that was written off is not asked for its report.
    for (const at of this.#hasLostFacts ? this.#writtenOff : []) await this.importCopy({ at });
    for (const at of STATIONS) if (!(await this.#beat(at))) await this.importCopy({ at });
    // An attempt that died with its station gets its record at the next start.
    for (const at of STATIONS) await this.stations[at].prepare();
    for (const at of STATIONS)
      if (!(await this.#beat(at)))
        this.faults.push(`${at} stays out of touch: ${JSON.stringify(this.stations[at].ledger.contact.status)}`);
    await this.importReceipts();
    await this.sendWebhooks();
    this.faults.push(...(await this.field.judge()));
    this.faults.push(...(await this.revoking.judge()));
    this.faults.push(...(await judge(this)));
  }

  async sendWebhooks() {
    const receive = async (_, { headers: { "webhook-id": id }, body }) => {
      if ((this.received.get(id) ?? body) !== body) this.faults.push(`The webhook's id ${id} has two bodies.`);
      this.received.set(id, body);
      return { status: 200 };
    };
    while (await sendNext(this.database, receive));
  }

  #plan(revision, rosterName) {
    const plan = planFor(this.story.kind, revision, rosterName);
    return { ...plan, revision, rosterName, issue: plan.issue && this.#issue };
  }

  async #startService() {
    await this.database.empty(newLedgerId());
    const tokens = [await firstAdminToken(this.database, false)];
    this.#handOut(tokens);
    for (const name of STATIONS) tokens.push(await this.admin.call("add-token", { name, role: "station" }));
    this.#handOut(tokens);
    await this.admin.call("set-webhook", { url: "http://receiver.test/" });
  }

  #handOut([admin, ...others]) {
    this.adminToken = admin;
    this.admin = clientOf(LEDGER_URL, admin, (url, posting) => this.post(url, posting));
    for (const [at, token] of others.entries()) this.stations[STATIONS[at]].token = token;
  }

  /** Whether the service has every fact that there is. */
  get knowsAll() {
    return this.#isAllInTouch() && !this.#hasLostFacts && !this.island.ledger;
  }

  #isAllInTouch() {
    return Object.values(this.stations).every(
      ({ cable, ledger }) => cable === "up" && ledger && !ledger.contact.status.offline,
    );
  }

  async #beat(at) {
    const isInTouch = await this.stations[at].beat();
    // A station asks for news only while it has something to run.
    if (isInTouch && this.stations[at].ledger.contact.wanted)
      for (const decision of this.#decisions) decision.isHeard = true;
    return isInTouch;
  }

  #decide(about) {
    this.#decisions.push({ about, isHeard: false });
  }

  #changeApproval(changes) {
    this.approved = { ...this.approved, ...changes };
    this.changes++;
    this.#decide("approval");
  }

  async #approve(changes) {
    const { revision, roster } = { ...this.approved, ...changes };
    if (await orRefused(publishProduct(this.admin, this.#plan(revision, roster), {})))
      this.#changeApproval({ ...changes, isWithdrawn: false });
  }

  /** Gives the serial, if the ledger has taken the verdict. */
  async #settle(ledger, unit, verdict) {
    const { serial, tag } = flashOf(this.units[unit].simulator);
    const settlement = { serial, tag, verdict, by: "Ada", at: new Date().toISOString() };
    return serial && tag && (await orRefused(ledger.settle(settlement))) ? serial : undefined;
  }

  #destroy(number) {
    this.gone.push(this.units[number]);
    this.units[number] = newUnit(UNITS + this.gone.length);
  }
}
