import type { Device } from "../../device/device.ts";
import { pause } from "../../link/time.ts";
import { ignoring } from "../../protocol/failure.ts";
import { socketName } from "./tile.ts";

const POLL_MS = 150;
const HELLO_MS = 400;
/** A lost answer is not a unit that has left. This many in a row also outlast a restart. */
const MISSES = 4;

export interface Lesson {
  /** The ports of the sockets 1, 2 and so on, as far as they are known. */
  ports: readonly string[];
  /** What the operator is to do next. */
  instruction: string;
}

interface Teaching {
  /** It may grow, since a module on its own USB brings its port with it. */
  devices(): Promise<ReadonlyMap<string, Device>>;
  /** Without it, the lesson goes on until it is cancelled. */
  count?: number;
  signal: AbortSignal;
  told(lesson: Lesson): void;
}

async function answers(device: Device, signal: AbortSignal): Promise<boolean> {
  try {
    if (!device.link.isOpen) await device.open();
    await device.call("system_hello", {}, { signal, deadlineMs: HELLO_MS });
    return true;
  } catch (error) {
    return ignoring("silent", "refused", "rebooted", "port")(error) ?? false;
  }
}

/** Learns which port is which socket, from where a unit turns up. It only says hello to them. */
export async function teachSockets({ devices, count, signal, told }: Teaching): Promise<string[]> {
  const ports: string[] = [];
  /** How often in a row each port has not answered. */
  const misses = new Map<string, number>();
  const tell = (lead = ""): void => {
    const next = `Plug a unit into socket ${ports.length + 1}. If one is there, take it out for three seconds first.`;
    told({ ports: [...ports], instruction: `${lead} ${next}`.trim() });
  };
  for (let round = 1; ports.length !== count; round++) {
    const all = [...(await devices())];
    const heard = await Promise.all(all.map(([, device]) => answers(device, signal)));
    const arrived: string[] = [];
    for (const [at, [port]] of all.entries()) {
      const before = misses.get(port) ?? (round > MISSES ? MISSES : 0);
      if (heard[at] && before >= MISSES) arrived.push(port);
      misses.set(port, heard[at] ? 0 : before + 1);
    }
    const [port, second] = arrived;
    // Only now is it known which ports are empty.
    if (round === MISSES) tell();
    if (second !== undefined) tell("Two units arrived at once, so neither counts.");
    else if (port !== undefined && ports.includes(port))
      tell(`That was socket ${ports.indexOf(port) + 1}. Leave the units of known sockets in place.`);
    else if (port !== undefined && ports.push(port) !== count) tell(`${socketName(ports.length)} is known.`);
    await pause(POLL_MS, signal);
  }
  return ports;
}
