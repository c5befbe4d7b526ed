import { useQuery } from "@tanstack/react-query";
import { useEffect } from "react";
import { hexNumber } from "../../protocol/bytes.ts";
import { Failure, messageOf } from "../../protocol/failure.ts";
import type { Target } from "../../worker/api.ts";

const BRIDGE_MAKERS: Record<string, string> = {
  "10c4": "Silicon Labs",
  "1366": "SEGGER J-Link",
  "0403": "FTDI",
  "1a86": "WCH",
  "067b": "Prolific",
};

export function whyNoSerial(): string | undefined {
  if (!window.isSecureContext)
    return "Serial ports need a secure address. Open this page over HTTPS, or from localhost.";
  if (!("serial" in navigator))
    return "This browser has no Web Serial. To reach a module, use Chrome or Edge on a computer.";
  return undefined;
}

function nameOf(port: SerialPort): string {
  const { usbVendorId: vendor, usbProductId: product = 0 } = port.getInfo();
  if (vendor === undefined) return "Serial port";
  const [maker = "", model] = [vendor, product].map((id) => hexNumber(id, 4).slice(2));
  return `${BRIDGE_MAKERS[maker] ?? "USB"} ${maker}:${model}`;
}

/** Identical adapters look the same to a page, so they are numbered. */
export function labelOf(port: SerialPort, ports: readonly SerialPort[]): string {
  const twins = ports.filter((other) => nameOf(other) === nameOf(port));
  return twins.length > 1 ? `${nameOf(port)} #${twins.indexOf(port) + 1}` : nameOf(port);
}

export async function targetOf(port: SerialPort): Promise<Target> {
  const ports = await navigator.serial.getPorts();
  return {
    kind: "serial",
    label: labelOf(port, ports),
    index: ports.indexOf(port),
    count: ports.length,
    info: port.getInfo(),
  };
}

/** Opens the browser's chooser. It has no filter: a module can be behind any adapter. */
export async function choosePort(): Promise<SerialPort | undefined> {
  try {
    return await navigator.serial.requestPort();
  } catch (error) {
    if (error instanceof DOMException && error.name === "NotFoundError") return undefined;
    throw new Failure(
      "port",
      `The browser would not offer its ports: ${messageOf(error)}`,
      "Allow serial ports in this site's settings. A browser policy can also forbid them.",
    );
  }
}

/** The ports that the user has granted before, and that are plugged in. */
export function useGrantedPorts(): readonly SerialPort[] {
  const enabled = whyNoSerial() === undefined;
  const { data, refetch } = useQuery({
    queryKey: ["browser", "ports"],
    queryFn: () => navigator.serial.getPorts(),
    enabled,
    structuralSharing: false,
  });
  useEffect(() => {
    if (!enabled) return;
    const listening = new AbortController();
    for (const name of ["connect", "disconnect"]) navigator.serial.addEventListener(name, () => refetch(), listening);
    return () => listening.abort();
  }, [enabled, refetch]);
  return data ?? [];
}
