import type { LineSettings } from "../../link/transport.ts";
import { Failure, ignoring } from "../../protocol/failure.ts";
import type { Event } from "../../protocol/messages.ts";
import { lastingMac } from "../connection/connect.ts";
import { findSerialSettings } from "../connection/find-serial-settings.ts";
import { refresh } from "../connection/refresh.ts";
import { confirmSameModule } from "../connection/same-module.ts";
import type { Device } from "../device.ts";
import type { Job } from "../job.ts";
import { answers, builtSettings, rememberBuiltSettings } from "./built-settings.ts";
import { carriesLink } from "./link-uart.ts";
import { describeUart, sameSettings, settingsCommand, type UartSettings } from "./uart-settings.ts";

export async function readUart(device: Device, id: number, { signal }: Job = {}): Promise<UartSettings | undefined> {
  const until = (event: Event): boolean => event.name === "hardware_uart_conf" && event.fields.id === id;
  await device.run("hardware_uart_conf_get", { id }, { until, signal, lead: `UART ${id} could not be read.` });
  return device.state.hardware.uarts?.[id];
}

async function follow(device: Device, settings: UartSettings): Promise<void> {
  const old = device.link.serialSettings;
  const mac = lastingMac(device);
  const { rate: baudRate, parity, stopBits, flow } = settings;
  const serialSettings: LineSettings = {
    ...old,
    baudRate,
    parity,
    stopBits: stopBits === 2 ? 2 : 1,
    rtscts: flow === "RTS/CTS",
  };
  const followed = await findSerialSettings(device, [serialSettings]);
  if (followed) rememberBuiltSettings(device, old);
  const lead = `The module does not answer at ${describeUart(settings)}`;
  if (!followed && !(await answers(device))) {
    // Where a press of its reset button will put it.
    await device.open(builtSettings.get(device) ?? old);
    builtSettings.delete(device);
    const advice = "The adapter may not manage these settings. Press the module's reset button to undo them.";
    throw new Failure("silent", `${lead}, nor as it did before.`, advice);
  }
  await confirmSameModule(device, mac);
  await refresh(device);
  if (!followed) {
    throw new Failure("failed", `${lead}, so the console went back.`, "Read the UART to see how it is set now.");
  }
}

/** Gives the settings that are read back. If the UART carries the link, the port is opened anew to match. */
export async function configureUart(
  device: Device,
  { id, ...settings }: UartSettings & { id: number },
  job: Job = {},
): Promise<UartSettings | undefined> {
  const ours = carriesLink(device.state, device.link.serialSettings, id);
  if (ours !== "no" && settings.dataBits !== 8) {
    const message = `UART ${id} ${ours === "yes" ? "carries" : "may carry"} this console's link, which needs 8 data bits.`;
    throw new Failure("input", message, "A computer's serial port cannot follow it to 9.");
  }
  const lead = `UART ${id} was not changed.`;
  const params = settingsCommand(id, settings);
  if (ours === "no") {
    await device.call("hardware_uart_conf_set", params, { signal: job.signal, lead });
    return readUart(device, id, job);
  }
  // A cancel from here on would strand the link. And the response may already come with the new settings.
  const confirmed = await device.call("hardware_uart_conf_set", params, { lead }).catch(ignoring("silent"));
  if (ours === "yes" || !(await answers(device))) await follow(device, settings);
  const found = await readUart(device, id, job);
  if (confirmed || (found && sameSettings(found, settings))) return found;
  throw new Failure("failed", `${lead} The module did not answer, and reports other settings.`, "Try again.");
}
