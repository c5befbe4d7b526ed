import { DEFAULT_LINE } from "../src/link/transport.ts";
import { utf8 } from "../src/protocol/text.ts";
import { applyChange } from "../src/provisioning/change/apply.ts";
import { planChange } from "../src/provisioning/change/plan.ts";
import { readChange } from "../src/provisioning/change/read-change.ts";
import { ledgerRegister } from "../src/provisioning/change/register.ts";
import { renewerOf } from "../src/provisioning/change/renewer.ts";
import { nameOfRescue } from "../src/provisioning/change/rescue.ts";
import { changeFile, OWNERS_KEYS, RENEWAL, SHIPPED } from "./change-files.ts";
import { finish } from "./rig.ts";
import { batchOf, planWith, run, unit } from "./station-bench.ts";

export * from "./change-files.ts";

export function stationPlan(fields) {
  const names = ["ca1.pem", "ca2.pem", RENEWAL.ca, RENEWAL.caKey];
  return planWith(fields, { files: Object.fromEntries(names.map((name) => [name, changeFile(name)])) });
}

/** A unit that has passed, and that its owner has set up. */
export async function shippedUnit(batch) {
  batch ??= await batchOf(await stationPlan(SHIPPED));
  const bench = unit();
  const record = await run(batch, bench);
  if (record.outcome !== "pass") throw new Error(record.failure.message);
  for (const [key, text] of Object.entries(OWNERS_KEYS)) bench.simulator.flash.keys.set(Number(key), utf8(text));
  return { ...bench, batch, ledger: batch.ledger, record };
}

export function memoryRescues() {
  const saved = new Map();
  return {
    saved,
    list: async () => [...saved.values()],
    read: async (head, withKeys) => ({ ...saved.get(nameOfRescue(head)), ...(!withKeys && { keys: null }) }),
    save: async (rescue) => void saved.set(nameOfRescue(rescue), structuredClone(rescue)),
    drop: async (head) => void saved.delete(nameOfRescue(head)),
  };
}

/** A change, as its text or its fields, with the files of `fixtures/change/`. */
export async function changeOf(change, secrets = {}, signing = {}) {
  const text = typeof change === "string" ? change : JSON.stringify({ change: 1, name: "C", ...change });
  const supplies = { secrets: new Map(Object.entries(secrets)), readFile: async (path) => changeFile(path) };
  const read = readChange(
    text.replaceAll("%{", () => "${"),
    "change.yaml",
  );
  const renewer = await renewerOf(read, supplies, signing);
  return {
    plan: await planChange(read, supplies),
    renewer,
  };
}

export function setupOf({ plan, renewer }, ledger, rescues = memoryRescues()) {
  return { plan, rescues, register: ledger && ledgerRegister(ledger, plan.heading, "Ada", renewer) };
}

export function applyTo(setup, { simulator, device }, job) {
  simulator.plugIn();
  return finish(device.open(DEFAULT_LINE).then(() => applyChange(setup, device, { port: "P" }, job)));
}
