import { refresh } from "../device/connection/refresh.ts";
import type { Device } from "../device/device.ts";
import type { Job } from "../device/job.ts";
import { reset } from "../device/system/reset.ts";
import { join } from "../device/wifi/join.ts";
import { leave } from "../device/wifi/leave.ts";
import { turnRadioOff } from "../device/wifi/radio.ts";
import { scan } from "../device/wifi/scan.ts";
import { readSignal } from "../device/wifi/signal.ts";
import type { Command } from "../protocol/messages.ts";
import { errorCodeOf, refusal } from "../protocol/results.ts";

async function send(device: Device, command: Command, { signal }: Job): Promise<void> {
  const response = await device.send(command, { signal });
  const code = response && errorCodeOf(response);
  if (code !== undefined) throw refusal(`The module refused ${command.name}.`, code);
}

/** What the page can ask of a module. Each is `(device, input, job)`, and the page's types follow from this list. */
export const PROCEDURES = {
  send,
  refresh: (device: Device, _input: undefined, { signal }: Job): Promise<void> => refresh(device, signal),
  reset,
  scan,
  join,
  leave,
  turnRadioOff,
  readSignal,
};

export type Procedures = typeof PROCEDURES;
