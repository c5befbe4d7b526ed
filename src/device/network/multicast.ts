import { RESULT } from "../../protocol/results.ts";
import type { Device } from "../device.ts";
import type { Job } from "../job.ts";
import { advising } from "./advice.ts";
import { GROUP_LIMIT, groupAddress } from "./names.ts";

const ADVICE = {
  [RESULT.out_of_memory]: `It can be in ${GROUP_LIMIT} groups. Leave one first.`,
  [RESULT.invalid_param]: "Before SDK 1.2, only 224.0.0.2 to 224.0.0.254 can be joined.",
  [RESULT.already_exists]: "It is in that group already.",
  [RESULT.not_found]: "It is not in that group.",
};

export async function joinGroup(device: Device, input: { address: string }, { signal }: Job = {}): Promise<void> {
  const address = groupAddress(input.address, "Group");
  const lead = `The group ${address} was not joined.`;
  await device.call("tcpip_multicast_join", { address }, { signal, lead }).catch(advising(ADVICE));
}

export async function leaveGroup(device: Device, input: { address: string }, { signal }: Job = {}): Promise<void> {
  const address = groupAddress(input.address, "Group");
  const lead = `The group ${address} was not left.`;
  await device.call("tcpip_multicast_leave", { address }, { signal, lead }).catch(advising(ADVICE));
}
