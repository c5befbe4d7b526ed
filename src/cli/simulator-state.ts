import { readFile, stat } from "node:fs/promises";
import * as z from "zod";
import { fromBase64, parseHex, toBase64, toHex } from "../protocol/bytes.ts";
import { Failure } from "../protocol/failure.ts";
import { MIB } from "../protocol/units.ts";
import { storedCertificate } from "../simulator/classes/certificates.ts";
import type { Flash, Stored } from "../simulator/flash.ts";
import { openFile } from "./output-file.ts";
import { whyNotWritten } from "./write-errors.ts";

const FORMAT = "wgm-simulator-state";
const VERSION = 1;
const STATE_LIMIT = MIB;

const part = z.int().min(0).max(0xffff);
const STATE = z.object({
  keys: z.array(z.object({ key: part, hex: z.hex().max(510).refine(parseHex) })),
  certificates: z.array(z.base64()),
  firmware: z
    .object({
      version: z.object({ major: part, minor: part, build: part, revision: z.string().max(64) }),
      baudRate: z.int().positive(),
      bootable: z.boolean(),
    })
    .optional(),
});

/** Gives nothing if there is no such file yet. */
export async function readState(file: string): Promise<Stored | undefined> {
  const found = await stat(file).catch(() => undefined);
  if (!found || (found.isFile() && found.size === 0)) return undefined;
  const refusal = (problem: string): Failure =>
    new Failure("input", `${file} ${problem}.`, "It was left as it is. Choose another file.");
  let json: { format?: unknown; version?: unknown } | undefined;
  try {
    if (found.isFile() && found.size <= STATE_LIMIT) json = JSON.parse(await readFile(file, "utf8"));
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw refusal(`cannot be read: ${whyNotWritten(error)}`);
  }
  if (json?.format !== FORMAT) throw refusal("is not the state of a simulator");
  if (json.version !== VERSION) throw refusal("is from a later release of WGM Console");
  try {
    const { keys, certificates, firmware } = STATE.parse(json);
    return {
      keys: new Map(keys.map(({ key, hex }) => [key, parseHex(hex) as Uint8Array])),
      certificates: certificates.map((der) => storedCertificate(fromBase64(der))),
      firmware,
    };
  } catch {
    throw refusal("is damaged");
  }
}

/** It returns once the file is on the disk, so that a write which the module has confirmed outlasts a killed process. */
export function writeState(file: string, { keys, certificates, updated, version, baudRate, bootable }: Flash): void {
  const state: z.infer<typeof STATE> = {
    keys: [...keys].map(([key, value]) => ({ key, hex: toHex(value) })),
    certificates: certificates.map(({ der }) => toBase64(der)),
    // Until an update, the firmware is the one that the options describe.
    firmware: updated ? { version, baudRate, bootable } : undefined,
  };
  const output = openFile(file, { secret: true });
  try {
    output.write(`${JSON.stringify({ format: FORMAT, version: VERSION, ...state }, undefined, 2)}\n`);
    output.finish();
  } finally {
    output.abandon();
  }
}
