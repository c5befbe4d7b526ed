import type { Device } from "../device.ts";
import type { Job } from "../job.ts";

/** Gives as many bytes as were sent. */
export async function transferSpi(
  device: Device,
  transfer: { channel: number; data: Uint8Array },
  { signal }: Job = {},
): Promise<Uint8Array> {
  const lead = `The transfer failed: is channel ${transfer.channel} an SPI master in this firmware?`;
  return (await device.call("hardware_spi_transfer", transfer, { signal, lead })).data;
}
