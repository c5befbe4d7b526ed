import pLimit, { type LimitFunction } from "p-limit";
import { hexNumber } from "../../protocol/bytes.ts";
import { Failure, isFailure } from "../../protocol/failure.ts";
import { mustBe, type Reader } from "../../protocol/readers.ts";
import { RESULT } from "../../protocol/results.ts";
import type { Device } from "../device.ts";
import type { Job, Transfer } from "../job.ts";
import { ModuleTable } from "../module-table.ts";

/** The I2C standard reserves the addresses outside these. */
const FIRST_ADDRESS = 0x08;
const LAST_ADDRESS = 0x77;

export interface I2cTarget {
  channel: number;
  /** Seven bits, without the read bit. */
  address: number;
}

const turns = new ModuleTable<LimitFunction>();

/** Keeps one caller's start from landing inside another's transaction. */
function inTurn<Value>(device: Device, work: () => Promise<Value>): Promise<Value> {
  const takeTurn = turns.get(device) ?? pLimit(1);
  turns.set(device, takeTurn);
  return takeTurn(work);
}

/** Stops the transaction however its start ends. The stop takes no signal, since it must follow a cancel too. */
async function stopping<Value>(device: Device, channel: number, start: Promise<Value>): Promise<Value> {
  const stop = (): Promise<unknown> => device.call("i2c_stop", { channel }, { lead: "The I2C bus was not released." });
  const [outcome] = await Promise.allSettled([start]);
  try {
    await stop().catch(stop);
  } catch (error) {
    if (outcome.status === "fulfilled") throw error;
  }
  return start;
}

async function write(device: Device, to: I2cTarget, data: Uint8Array, signal?: AbortSignal): Promise<void> {
  const params = { channel: to.channel, slave_address: to.address, data };
  const lead = `The write to ${hexNumber(to.address, 2)} failed.`;
  await stopping(device, to.channel, device.call("i2c_start_write", params, { signal, lead }));
}

async function read(device: Device, from: I2cTarget, length: number, signal?: AbortSignal): Promise<Uint8Array> {
  const params = { channel: from.channel, slave_address: from.address, length };
  const lead = `The read from ${hexNumber(from.address, 2)} failed.`;
  return (await stopping(device, from.channel, device.call("i2c_start_read", params, { signal, lead }))).data;
}

export function writeI2c(device: Device, input: I2cTarget & { data: Uint8Array }, { signal }: Job = {}): Promise<void> {
  return inTurn(device, () => write(device, input, input.data, signal));
}

/** `first` is written beforehand, in a transaction of its own: most often it is a register's number. */
export function readI2c(
  device: Device,
  input: I2cTarget & { length: number; first?: Uint8Array },
  { signal }: Job = {},
): Promise<Uint8Array> {
  return inTurn(device, async () => {
    if (input.first?.length) await write(device, input, input.first, signal);
    const data = await read(device, input, input.length, signal);
    if (data.length === input.length) return data;
    const advice = "Check the address, the wiring, and the I2C channel and location that the firmware was built with.";
    throw new Failure("failed", `The read gave ${data.length} of ${input.length} bytes.`, advice);
  });
}

/** Whether a device answers. It is asked by reading one byte, since a write could change it. */
export async function probeI2c(device: Device, target: I2cTarget, { signal }: Job = {}): Promise<boolean> {
  try {
    return (await inTurn(device, () => read(device, target, 1, signal))).length > 0;
  } catch (error) {
    if (isFailure(error, "refused") && error.code === RESULT.i2c_ack_missing) return false;
    throw error;
  }
}

export async function scanI2c(
  device: Device,
  channel: number,
  { signal, progress }: Job<Transfer & { channel: number; found: number[] }> = {},
): Promise<number[]> {
  let found: number[] = [];
  for (let address = FIRST_ADDRESS; address <= LAST_ADDRESS; address++) {
    if (await probeI2c(device, { channel, address }, { signal })) found = [...found, address];
    progress?.({ done: address - FIRST_ADDRESS + 1, total: LAST_ADDRESS - FIRST_ADDRESS + 1, channel, found });
  }
  return found;
}

/** Always hex, as data sheets give it: a bare 50 taken for decimal would reach another device. */
export const i2cAddress: Reader<number> = (text, label) => {
  const digits = /^(?:0x)?([0-7]?[0-9a-f])h?$/i.exec(text.trim())?.[1];
  return digits ? Number.parseInt(digits, 16) : mustBe(label, "seven bits of hex, from 0x00 to 0x7f");
};
