import { refresh } from "../../device/connection/refresh.ts";
import type { Device } from "../../device/device.ts";
import { type Updated, type UpdateRequest, updateFirmware } from "../../device/firmware/update.ts";
import type { UpdateProgress } from "../../device/firmware/update-stages.ts";
import type { Job } from "../../device/job.ts";
import { ignoring } from "../../protocol/failure.ts";

async function updateAndRead(device: Device, request: UpdateRequest, job: Job<UpdateProgress>): Promise<Updated> {
  const updated = await updateFirmware(device, request, job);
  await refresh(device).catch(ignoring("port"));
  return updated;
}

export const firmwareProcedures = { updateFirmware: updateAndRead };
