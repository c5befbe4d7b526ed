import { sameBytes } from "../protocol/bytes.ts";
import { Failure } from "../protocol/failure.ts";
import { PS_CAPACITY, psSpaceUsed } from "../protocol/ps-keys.ts";
import { macAddress } from "../protocol/readers.ts";
import { DAY_MS, MIB } from "../protocol/units.ts";
import type { Program } from "../script/program.ts";
import { FLASH_ROOM, storedCertificate } from "../simulator/classes/certificates.ts";
import type { Stored } from "../simulator/flash.ts";
import type { SimulatorOptions } from "../simulator/simulator.ts";
import type { World } from "../simulator/world.ts";
import { msOf } from "./duration.ts";
import { keyOf } from "./fields.ts";
import { TIME_LIMIT_DAYS } from "./limits.ts";
import { blaming, invalidAt, type Source, within } from "./read.ts";
import type { ScenarioText, Surroundings } from "./schema.ts";
import { partsOf, prepareStep } from "./steps/list.ts";
import type { Supplies } from "./supplies.ts";
import { makeWorld } from "./world.ts";

/** Gives the options of a new simulator, with a world of its own each time. */
export type Start = () => SimulatorOptions & { world: World };

export interface Scenario extends Source<ScenarioText> {
  program: Program;
  start: Start;
}

async function certificatesIn(path: string, supplies: Pick<Supplies, "readFile">): Promise<Uint8Array[]> {
  const { readCertificateFile } = await import("../device/certificates/read-file.ts");
  const { certificates, keys } = await readCertificateFile({
    name: path,
    bytes: await supplies.readFile(path, MIB, "A certificate file"),
  });
  if (keys.length > 0 || certificates.length === 0)
    throw new Failure("input", `${path} must hold certificates and no private key, which the flash store cannot keep.`);
  return certificates.map(({ der }) => der);
}

async function storedBy(source: Source<Surroundings>, supplies: Omit<Supplies, "program">): Promise<Stored> {
  const { profile, roster, serial, mac, keys = [], certificates = [] } = source.value.module ?? {};
  let stored: Stored = { keys: new Map(), certificates: [] };
  if (profile !== undefined) {
    const { provisioned } = await import("./provisioned.ts");
    stored = await provisioned({ profile, roster, serial, mac }, supplies).catch(blaming(source, "module", "profile"));
  } else if ((roster ?? serial) !== undefined) throw invalidAt(source, ["module"], "roster and serial need a profile.");
  for (const [index, given] of keys.entries()) {
    const { key, value } = within(source, ["module", "keys", index], () => keyOf(given));
    if (!value) throw invalidAt(source, ["module", "keys", index], "Give value, text, hex or uint32.");
    stored.keys.set(key, value);
  }
  for (const [index, path] of certificates.entries()) {
    for (const der of await certificatesIn(path, supplies).catch(blaming(source, "module", "certificates", index)))
      if (!stored.certificates.some((other) => sameBytes(other.der, der)))
        stored.certificates.push(storedCertificate(der));
  }
  if (psSpaceUsed(stored.keys.values()) > PS_CAPACITY)
    throw invalidAt(source, ["module", "keys"], "These do not fit in the module's store.");
  if (stored.certificates.reduce((sum, { der }) => sum + der.length, 0) > FLASH_ROOM)
    throw invalidAt(source, ["module", "certificates"], "These do not fit in the module's store.");
  return stored;
}

export async function loadSurroundings(
  source: Source<Surroundings>,
  supplies: Omit<Supplies, "program">,
): Promise<Start> {
  const { world, module: { mac, sdk, seed } = {} } = source.value;
  const roots = new Map<string, Uint8Array>();
  for (const [index, { ca }] of (world?.servers ?? []).entries()) {
    if (!ca) continue;
    const chain = await certificatesIn(ca, supplies).catch(blaming(source, "world", "servers", index, "ca"));
    roots.set(ca, chain.at(-1) as Uint8Array);
  }
  within(source, ["world"], () => makeWorld(world, roots));
  if (mac) within(source, ["module", "mac"], () => macAddress(mac, "This"));
  const stored = await storedBy(source, supplies);
  return () => ({
    mac,
    sdk,
    seed,
    stored,
    world: makeWorld(world, roots),
    faults: world?.faults?.map((name) => ({ name })),
  });
}

/** Finds every mistake that can be found without running the scenario. */
export async function loadScenario(source: Source<ScenarioText>, supplies: Supplies): Promise<Scenario> {
  const { script, steps, recovery = "0s" } = source.value;
  let ms = msOf(recovery);
  for (const [index, step] of steps.entries()) {
    const { kind, input } = partsOf(step);
    ms += msOf(kind.duration?.(input) ?? "0s");
    if (ms > TIME_LIMIT_DAYS * DAY_MS)
      throw invalidAt(
        source,
        ["steps", index],
        `A scenario may last at most ${TIME_LIMIT_DAYS} days, with all the times of its steps.`,
      );
  }
  const program = await supplies.program(script).catch(blaming(source, "script"));
  const start = await loadSurroundings(source, supplies);
  const setting = { world: start().world, program, clients: new Set<string>(), observers: [] };
  for (const [index, step] of steps.entries())
    within(source, ["steps", index, partsOf(step).name], () => prepareStep(step, setting));
  return { ...source, program, start };
}
