import { utf8 } from "../../protocol/text.ts";
import type { Device } from "../device.ts";
import type { Job } from "../job.ts";
import { urlPath } from "./reply.ts";
import { responderOf } from "./responder.ts";

export async function addPath(
  device: Device,
  { path, resource }: { path: string; resource: number },
  { signal }: Job = {},
): Promise<void> {
  const params = { path: utf8(urlPath(path, "Path")), resource };
  // Requests can come from now on, and only a responder keeps their masked headers.
  responderOf(device);
  await device.call("https_add_path", params, { signal, lead: "The path could not be added." });
}

export async function setDetailedErrors(device: Device, enable: boolean, { signal }: Job = {}): Promise<void> {
  const lead = "Detailed errors could not be switched.";
  await device.call("https_enable_detailed_error", { enable: Number(enable) }, { signal, lead });
}
