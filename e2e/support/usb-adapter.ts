import { spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { endianness } from "node:os";
import { join } from "node:path";
import { pseudoTerminal } from "../../test-support/pseudo-terminal.ts";

const HEADER_SIZE = 40;
const LIBUDEV_MAGIC = 0xfeedcafe;
/** The MurmurHash2 of "tty", on which libudev filters. */
const TTY_HASH = 0x8afa90c8;

const listed = (properties, end) =>
  Object.entries(properties)
    .map(([key, value]) => `${key}=${value}${end}`)
    .join("");

/** Sends udev's message to each monitor that umockdev has made a socket for. Node has no datagram sockets of that kind. */
function tellMonitors(root, properties) {
  const body = Buffer.from(listed(properties, "\0"));
  const header = Buffer.alloc(HEADER_SIZE);
  header.write("libudev");
  header.writeUInt32BE(LIBUDEV_MAGIC, 8);
  for (const [index, value] of [HEADER_SIZE, HEADER_SIZE, body.length].entries())
    header[`writeUInt32${endianness()}`](value, 12 + 4 * index);
  header.writeUInt32BE(TTY_HASH, 24);
  const input = Buffer.concat([header, body]);
  for (const socket of readdirSync(root).filter((name) => name.startsWith("event")))
    spawnSync("socat", ["-u", "STDIN", `UNIX-SENDTO:${join(root, socket)}`], { input });
}

/**
 * A USB adapter as Chromium sees it: an entry in the made-up sysfs under `root`, a pseudo-terminal that leads to a loopback
 * port, and udev's events. It is plugged in when the browser starts, and leaves the bus when the far end hangs up.
 */
export class UsbAdapter {
  static #events = 0;
  #root;
  #port;
  #properties;
  #terminal;
  #gone;
  #entries;

  constructor(root, index, port) {
    const name = `ttyWGM${index}`;
    this.#root = root;
    this.#port = port;
    this.#properties = {
      DEVPATH: `/devices/virtual/tty/${name}`,
      SUBSYSTEM: "tty",
      DEVNAME: join(root, `tty${index}`),
      MAJOR: 4,
      MINOR: 64,
      ID_VENDOR_ID: "10c4",
      ID_MODEL_ID: "ea60",
      ID_MODEL_ENC: "WGM110",
      ID_SERIAL_SHORT: "0001",
    };
    const { DEVPATH, ...described } = this.#properties;
    const device = join(root, "sys", DEVPATH);
    for (const folder of [device, join(root, "sys/bus"), join(root, "sys/class/tty")])
      mkdirSync(folder, { recursive: true });
    writeFileSync(join(device, "uevent"), listed(described, "\n"));
    symlinkSync("../../../../class/tty", join(device, "subsystem"));
    symlinkSync(`../..${DEVPATH}`, join(root, "sys/class/tty", name));
    this.#entries = [device, join(root, "sys/class/tty", name)];
  }

  get path() {
    return this.#properties.DEVNAME;
  }

  get isPluggedIn() {
    return this.#terminal !== undefined;
  }

  /** Ends once it has left the bus, for whatever reason. */
  gone() {
    return this.#gone;
  }

  async plugIn() {
    await this.unplug();
    this.#terminal = await pseudoTerminal(this.#port, this.path);
    this.#tell("add");
    this.#gone = this.#terminal.exited.then(() => {
      this.#terminal = undefined;
      this.#tell("remove");
    });
  }

  async unplug() {
    await this.#terminal?.close();
    await this.#gone;
  }

  /** Unplugs it for good. */
  async remove() {
    await this.unplug();
    for (const entry of this.#entries) rmSync(entry, { recursive: true });
  }

  #tell(action) {
    tellMonitors(this.#root, { ACTION: action, SEQNUM: ++UsbAdapter.#events, ...this.#properties });
  }
}
