import { readdirSync, realpathSync } from "node:fs";
import { join } from "node:path";

/** Linux numbers these in the order in which it finds the adapters. */
export function canChangePlaces(port: string): boolean {
  return /^\/dev\/tty(USB|ACM)\d+$/.test(port);
}

/** The link that names the USB socket of a port's adapter, where the system has one. */
export function steadyPath(port: string, folder = "/dev/serial/by-path"): string {
  try {
    const links = readdirSync(folder).map((name) => join(folder, name));
    return links.find((link) => realpathSync(link) === realpathSync(port)) ?? port;
  } catch {
    return port;
  }
}
