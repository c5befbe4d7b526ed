import { sameBytes } from "../../protocol/bytes.ts";
import { utf8 } from "../../protocol/text.ts";
import { HOUR_MS } from "../../protocol/units.ts";
import type { Condition } from "../../simulator/faults.ts";
import type { Random } from "../../simulator/random.ts";
import type { Simulator } from "../../simulator/simulator.ts";
import { ECHO_SERVER } from "../../simulator/sockets/servers.ts";
import { durationOf } from "../duration.ts";
import type { Step } from "../steps/list.ts";

const SHORTEST_MS = 10;
const LONGEST_MS = 12 * HOUR_MS;
const LONGEST_GAP_MS = 5 * 60_000;
const MOST_TROUBLES = 8;

/** Something that goes wrong, and what makes it right again. */
interface Kind {
  /** Two troubles with one subject do not overlap. */
  subject: string;
  begin: Step[];
  end: Step[];
}

export interface Trouble extends Kind {
  /** From the start of the trouble before it. */
  afterMs: number;
  lastsMs: number;
}

function lasting(name: Condition): Kind {
  return { subject: name, begin: [{ fault: name }], end: [{ clear: name }] };
}

/** What can go wrong in this world, by family. Only what is sound now is touched, so that the end of a storm restores it. */
export function kindsFor({ world, faults, flash }: Simulator): Kind[][] {
  const switchAll = (up: boolean): Step[] =>
    world.networks.flatMap(({ ssid, bssid, off }) => {
      const name = new TextDecoder().decode(ssid);
      const isShared = world.networks.some((other) => other.bssid !== bssid && sameBytes(other.ssid, ssid));
      // A scenario cannot write a name that is not text.
      return off || !sameBytes(utf8(name), ssid) ? [] : [{ network: { ssid: name, ...(isShared && { bssid }), up } }];
    });
  const servers = (world.servers ?? []).filter(({ state }) => state === "up").map(({ name }) => name);
  const serverDown = (name: string, silent: boolean): Kind => ({
    subject: `server ${name}`,
    begin: [{ server: { name, up: false, ...(silent && { silent }) } }],
    end: [{ server: { name, up: true } }],
  });
  const outage = { subject: "network", begin: switchAll(false), end: switchAll(true) };
  const services: Kind[] = [
    { subject: "no-dhcp", begin: [{ dhcp: { up: false } }], end: [{ dhcp: { up: true } }] },
    { subject: "dns-failure", begin: [{ dns: { up: false } }], end: [{ dns: { up: true } }] },
    lasting("drop-after-association"),
  ];
  const refusals = [lasting("connection-refused"), ...servers.map((name) => serverDown(name, false))];
  const losses = [
    ...(world.servers ? servers : [ECHO_SERVER.name]).map((name) => ({
      subject: "close",
      begin: [{ close: name }],
      end: [],
    })),
    ...servers.map((name) => serverDown(name, true)),
  ];
  const resets: Kind[] = [
    { subject: "power", begin: [{ power: "reset" }], end: [] },
    { subject: "power", begin: [{ power: "off" }], end: [{ power: "on" }] },
  ];
  const fullBuffers = [1, 3, 1000].map((times) => ({
    subject: "buffers-full",
    begin: [{ fault: `buffers-full=endpoint_send,times=${times}` }],
    end: [{ clear: "buffers-full" }],
  }));
  const sends = flash.script?.commands.some(({ name }) => name === "endpoint_send");
  const isSound = ({ subject, begin }: Kind): boolean =>
    begin.length > 0 && !faults.names.some((name) => name === subject);
  return [[outage], [outage], services, refusals, losses, resets, sends ? fullBuffers : []]
    .map((family) => family.filter(isSound))
    .filter((family) => family.length > 0);
}

/** Each order of magnitude is as likely as the next, so both races and long outages are tried. */
function anyTime(random: Random, shortest: number, longest: number): number {
  return Math.round(shortest * (longest / shortest) ** (random.between(0, 1000) / 1000));
}

function anyOf<Item>(random: Random, items: readonly Item[]): Item {
  return items[random.between(0, items.length - 1)] as Item;
}

export function makeStorm(random: Random, families: readonly Kind[][]): Trouble[] {
  return Array.from({ length: random.between(1, MOST_TROUBLES) }, () => ({
    ...anyOf(random, anyOf(random, families)),
    afterMs: anyTime(random, SHORTEST_MS, LONGEST_GAP_MS),
    // Counters overflow and endpoints run out only in a long trouble, so a third of them are long.
    lastsMs: anyTime(random, random.between(0, 2) === 0 ? LONGEST_MS / 24 : SHORTEST_MS, LONGEST_MS),
  }));
}

/** The steps of a storm. After the last, the world is as it was before the first. */
export function stepsOf(storm: readonly Trouble[]): Step[] {
  const moments: { at: number; steps: Step[] }[] = [];
  const busyUntil = new Map<string, number>();
  let start = 0;
  for (const { subject, begin, end, afterMs, lastsMs } of storm) {
    start = Math.max(start, busyUntil.get(subject) ?? 0) + afterMs;
    moments.push({ at: start, steps: begin });
    if (end.length === 0) continue;
    moments.push({ at: start + lastsMs, steps: end });
    busyUntil.set(subject, start + lastsMs);
  }
  let now = 0;
  return moments
    .sort((a, b) => a.at - b.at)
    .flatMap(({ at, steps }) => {
      const gap = at - now;
      now = at;
      return gap > 0 ? [{ wait: durationOf(gap) }, ...steps] : steps;
    });
}
