import { readAgain } from "../device/connection/refresh.ts";
import * as syncing from "../device/connection/sync.ts";
import type { Device } from "../device/device.ts";
import { hazardOf } from "../device/hazards.ts";
import type { Job } from "../device/job.ts";
import { jobsOf } from "../device/jobs/declare.ts";
import { INTERRUPTING_COMMANDS } from "../device/jobs/interruptions.ts";
import { WHOLE_MODULE } from "../device/jobs/subjects.ts";
import * as debugging from "../device/script/debugging.ts";
import { hazardsOfScript } from "../device/script/hazards.ts";
import type { Command } from "../protocol/messages.ts";
import { errorCodeOf, refusal } from "../protocol/results.ts";
import { checkScript } from "../script/check/check.ts";
import { formatPlace } from "../script/diagnostic.ts";

export { applyPackage, previewPackage } from "../provisioning/change/change-jobs.ts";

const job = jobsOf("overview");

async function sendCommand(device: Device, command: Command, { signal }: Job): Promise<void> {
  const response = await device.send(command, { signal });
  const code = response && errorCodeOf(response);
  if (code !== undefined) throw refusal(`The module refused ${command.name}.`, code);
}

export const send = job(sendCommand, {
  help: "Send one command of the module's protocol.",
  words: "bgapi raw call",
  needs: "identity",
  dependsOn: [...WHOLE_MODULE, "input"],
  hazard(command, mirror) {
    const body = hazardOf(command, mirror);
    return body !== undefined && { title: `Send ${command.name}?`, body, action: "Send" };
  },
  overwrites(command, mirror) {
    // An upload by hand must not pause, and a bootloader gives no MAC anyway.
    if (mirror.identity.inBootloader || command.name.startsWith("dfu_flash_")) return false;
    return command.name === "flash_ps_save" || hazardOf(command, mirror) !== undefined;
  },
  interrupts: ({ name }) => INTERRUPTING_COMMANDS[name],
  subcommand: { partOf: "call" },
  unexported: "Device.call does this.",
});

export const refresh = job(
  (device: Device, _input: undefined, { signal }: Job): Promise<void> => readAgain(device, signal),
  {
    help: "Read the module's state again.",
    words: "refresh reload status",
    needs: "identity",
    dependsOn: ["boot"],
    hazard: null,
    subcommand: { partOf: "status" },
    unexported: "The library's connect does this.",
  },
);

export const sync = job(
  (device: Device, _input: undefined, { signal }: Job): Promise<void> => syncing.sync(device, signal),
  {
    help: "Have the module report its state. A script in the module hears this too.",
    words: "sync",
    needs: "identity",
    dependsOn: ["boot"],
    hazard: null,
    subcommand: { partOf: "status" },
    unexported: "The library's connect does this.",
  },
);

const scriptJob = jobsOf("script");
const SCRIPT_API = "The debugger's interface is not settled.";

export const runScript = scriptJob(debugging.runScript, {
  help: "Run a BGScript on this computer, against the module.",
  words: "bgscript debug macro automate repeat",
  needs: "identity",
  dependsOn: ["boot", "input"],
  hazard({ project, reset }) {
    const { program } = checkScript(project);
    const calls = (program ? hazardsOfScript(program) : []).map(
      ({ place, command, message }) => `${formatPlace(place)}, ${command}: ${message}`,
    );
    const lines = [...(reset ? ["This resets the module, which ends whatever it is doing."] : []), ...calls];
    return program && lines.length > 0 && { title: "Run the script?", body: lines.join("\n"), action: "Run" };
  },
  overwrites: true,
  subcommand: { partOf: "script run" },
  unexported: SCRIPT_API,
});

export const controlScript = scriptJob(debugging.controlScript, {
  help: "Pause a running script, or step through it.",
  words: "bgscript breakpoint debugger",
  needs: "port",
  dependsOn: ["boot"],
  hazard: null,
  subcommand: { none: "A debugger needs an editor beside it." },
  unexported: SCRIPT_API,
});
