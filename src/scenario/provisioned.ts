import { Device } from "../device/device.ts";
import { Link } from "../link/link.ts";
import { DEFAULT_LINE } from "../link/transport.ts";
import { NO_BYTES } from "../protocol/bytes.ts";
import { Failure } from "../protocol/failure.ts";
import { checkedText } from "../provisioning/code-pages.ts";
import { memoryStore } from "../provisioning/ledger/memory-store.ts";
import { storedLedger } from "../provisioning/ledger/stored-ledger.ts";
import { PROFILE_LIMIT } from "../provisioning/profile/limits.ts";
import { makePlan, type Plan } from "../provisioning/profile/plan.ts";
import { readProfile } from "../provisioning/profile/read-profile.ts";
import { readRosterFile } from "../provisioning/roster/read-roster.ts";
import { ROSTER_LIMIT } from "../provisioning/roster/roster.ts";
import { attempt } from "../provisioning/run/attempt.ts";
import { openBatch } from "../provisioning/run/batch.ts";
import type { Stored } from "../simulator/flash.ts";
import { Simulator } from "../simulator/simulator.ts";
import { SimulatedTransport } from "../transports/simulated.ts";
import type { Supplies } from "./supplies.ts";

const SPEED = 1000;

interface Unit {
  profile: string;
  roster?: string;
  serial?: string;
  mac?: string;
}

async function planFor({ profile, roster }: Unit, { readFile, secret }: Omit<Supplies, "program">): Promise<Plan> {
  const besideProfile = (path: string): string =>
    /^([\\/]|\w:)/.test(path) ? path : profile.replace(/[^\\/]*$/, () => path);
  const read = readProfile(checkedText(await readFile(profile, PROFILE_LIMIT, "A profile"), profile), profile);
  const rosterFile = roster ?? (read.profile.roster && besideProfile(read.profile.roster));
  if (!rosterFile) throw new Failure("input", "This profile names no roster.", "Give one as roster, beside it.");
  return makePlan(read, {
    roster: await readRosterFile(await readFile(rosterFile, ROSTER_LIMIT, "A roster"), rosterFile),
    secrets: new Map([...read.needs.secrets].map((name) => [name, secret(name)])),
    readFile: (path, limit, what) => readFile(besideProfile(path), limit, what),
  });
}

/**
 * What a station leaves in a unit's flash. The station's own steps write it, to a simulated module and with a ledger that
 * is thrown away. The image, the tests and the label are left out, since they need the real board.
 */
export async function provisioned(unit: Unit, supplies: Omit<Supplies, "program">): Promise<Stored> {
  const { serial, mac } = unit;
  const whole = await planFor(unit, supplies);
  const profile = { ...whole.profile, firmware: undefined, tests: undefined, label: undefined, uptime: undefined };
  const batch = await openBatch({
    plan: { ...whole, profile, image: undefined },
    ledger: storedLedger(memoryStore()),
    station: "Scenario",
    operator: "Scenario",
    session: "scenario",
    simulated: true,
    capture: () => NO_BYTES,
  });
  const simulator = new Simulator({ mac, speed: SPEED });
  const device = new Device(new Link(new SimulatedTransport(simulator)));
  try {
    const request = { port: "sim", serialSettings: DEFAULT_LINE, inBootloader: false, scanned: serial };
    const { failure } = await attempt(batch, device, request);
    if (failure) throw new Failure("input", `The station failed in its step ${failure.step}: ${failure.message}`);
    return { keys: simulator.flash.keys, certificates: simulator.flash.certificates };
  } finally {
    await device.link.close();
    simulator.unplug();
  }
}
