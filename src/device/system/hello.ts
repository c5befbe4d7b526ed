import { now } from "../../link/time.ts";
import type { Device } from "../device.ts";
import type { Job } from "../job.ts";

/** Gives the round trip in milliseconds. */
export async function sayHello(device: Device, _input: undefined, { signal }: Job = {}): Promise<number> {
  let sentAt = now();
  const onSent = (): void => {
    sentAt = now();
  };
  await device.call("system_hello", {}, { signal, onSent });
  return now() - sentAt;
}
