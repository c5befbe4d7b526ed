import { parseCommandName } from "../protocol/command-line.ts";
import { Failure } from "../protocol/failure.ts";
import type { CommandName } from "../protocol/messages.ts";

/** Faults that hold until they are cleared. */
export const CONDITIONS = {
  noise: "Up to 64 random bytes come before every frame.",
  "false-boot": "Bytes that start like a boot event come before every frame.",
  "talkative-script": "A script on the module keeps sending events and responses of its own.",
  "reactive-script":
    "A script on the module switches the radio on whenever it hears that it is off, as it does from a sync.",
  silent: "Nothing is heard from the module, as with a loose wire.",
  "wrong-baud": "The module's UART runs at another rate than the host's.",
  "text-firmware": "The firmware prints text and speaks no BGAPI.",
  echo: "TX is joined to RX: the host hears its own bytes, and the module hears nothing.",
  "local-echo": "The host hears its own bytes, and the module's answers after them.",
  "other-interface-errors": "Another interface of the module causes a syntax error before each answer.",
  "usb-reenumerates": "The port disappears at each reset, and the boot event is lost with it.",
  "access-point-running":
    "The module runs an access point by itself. Switching the radio off under it hangs the firmware.",
  "erased-mac": "The flash was fully erased, and the MAC with it.",
  "radio-failure": "The radio does not start.",
  "scan-failure": "Scans end with an error.",
  "drop-after-association": "The access point lets the module in, then throws it out.",
  "no-dhcp": "No network hands out an address.",
  "weak-signal": "Every network is heard 35 dB weaker, as with a missing antenna.",
  "access-point-failure": "An access point or Wi-Fi Direct group cannot start.",
  "dns-failure": "No DNS server answers.",
  "name-conflict": "Another device has the module's mDNS and service names.",
  "connection-refused": "Every TCP and TLS connection is refused.",
  "endpoints-exhausted": "A script has leaked every free endpoint.",
  "stuck-in-bootloader": "An earlier update broke off, and only the bootloader runs.",
  "boot-loop": "The module restarts soon after each boot, as on a weak power supply.",
  "bad-image": "An uploaded image is taken, but does not boot.",
  "image-changes-baud": "An uploaded image runs its UART at 921600 baud.",
  "no-card": "The SD card slot is empty.",
} as const;

/** Faults that strike a command, and then clear themselves. */
export const STRIKES = {
  "drop-response": "A command is carried out, but its response is lost.",
  "late-response": "A response comes 5 s late.",
  "buffers-full": "A command is turned away with buffers_full.",
  refuse: "A command is turned away with an unspecified error.",
  "slow-flash": "The bootloader takes 5 s to write a chunk.",
  "ignore-reset": "A reset command does nothing.",
  reboot: "The module restarts instead of answering.",
  crash: "The firmware raises an exception instead of answering, and restarts.",
  unplug: "The cable is pulled instead of an answer.",
} as const;

/** The others happen on the way to or from a host. */
export const SCRIPT_STRIKES = ["buffers-full", "refuse", "reboot", "crash"] as const satisfies Strike[];

export type Condition = keyof typeof CONDITIONS;
export type Strike = keyof typeof STRIKES;
export type FaultName = Condition | Strike;

export interface Fault {
  name: FaultName;
  /** For a strike: only this command. Any, if left out. */
  command?: CommandName;
  /** How many such commands pass first. */
  skip?: number;
  /** How many are struck. One, if left out. */
  times?: number;
  /** It strikes the commands of the module's script, and not those of a host. */
  script?: boolean;
}

/** Reads `NAME[=COMMAND][,skip=N][,times=N]`. */
export function parseFault(text: string): Fault {
  const [head = "", ...options] = text.split(",");
  const [name = "", commandName] = head.split("=");
  if (!Object.hasOwn({ ...CONDITIONS, ...STRIKES }, name)) {
    const names = Object.keys({ ...CONDITIONS, ...STRIKES }).join(", ");
    throw new Failure("input", `There is no fault "${name}".`, `Choose from: ${names}.`);
  }
  if (name in CONDITIONS && text !== name) throw new Failure("input", `The fault ${name} takes no command or count.`);
  const fault: Fault = { name: name as FaultName };
  if (commandName !== undefined) fault.command = parseCommandName(commandName);
  for (const option of options) {
    const [, key, count] = /^(skip|times)=(\d+)$/.exec(option) ?? [];
    if (!key) throw new Failure("input", `A fault takes skip=N and times=N, not "${option}".`);
    fault[key as "skip" | "times"] = Number(count);
  }
  return fault;
}

export class Faults {
  #active: (Fault & { skip: number; times: number })[] = [];
  readonly #changed: () => void;

  constructor(changed: () => void) {
    this.#changed = changed;
  }

  get names(): FaultName[] {
    return this.#active.map((fault) => fault.name);
  }

  add(fault: Fault): void {
    this.#active.push({ ...fault, skip: fault.skip ?? 0, times: fault.times ?? 1 });
    this.#changed();
  }

  clear(name: FaultName): void {
    this.#active = this.#active.filter((fault) => fault.name !== name);
    this.#changed();
  }

  has(name: Condition): boolean {
    return this.#active.some((fault) => fault.name === name);
  }

  /** Counts a command against a strike, and says whether it is hit. */
  strikes(name: Strike, command: CommandName, ofScript = false): boolean {
    const matching = this.#active.filter(
      (fault) => fault.name === name && (fault.command ?? command) === command && Boolean(fault.script) === ofScript,
    );
    const hits = matching.filter((fault) => fault.skip-- <= 0 && fault.times-- > 0);
    if (hits.length > 0) this.#active = this.#active.filter((fault) => fault.times > 0);
    return hits.length > 0;
  }
}
