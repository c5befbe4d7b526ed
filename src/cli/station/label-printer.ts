import { closeSync, openSync } from "node:fs";
import { appendFile } from "node:fs/promises";
import { connect } from "node:net";
import pLimit from "p-limit";
import { Failure, messageOf } from "../../protocol/failure.ts";
import type { LabelPrinter } from "../../provisioning/label/print.ts";
import { toZpl } from "../../provisioning/label/zpl.ts";

const RAW_PORT = 9100;
const PATIENCE_MS = 10_000;
const LAST_BYTE_MS = 100;
/** Not every printer closes its own end. */
const CLOSE_MS = 1500;

/**
 * A raw port answers nothing, so only the end of the connection tells whether the printer took the label. The last byte
 * is held back for a moment: writing it fails if the printer has hung up without reading the rest.
 */
function sendTo({ hostname, port }: URL, zpl: string): Promise<void> {
  return new Promise((resolve, reject) => {
    const socket = connect({
      host: hostname.replace(/^\[|\]$/g, ""),
      port: Number(port || RAW_PORT),
      timeout: PATIENCE_MS,
      allowHalfOpen: true,
    });
    socket.on("timeout", () => socket.destroy(new Error(`it did not answer within ${PATIENCE_MS / 1000} s`)));
    socket.on("error", reject);
    socket.on("close", () => resolve());
    socket.on("finish", () => {
      const timer = setTimeout(() => socket.destroy(), CLOSE_MS);
      socket.on("close", () => clearTimeout(timer));
    });
    socket.resume().write(zpl.slice(0, -1), () => setTimeout(() => socket.end(zpl.slice(-1)), LAST_BYTE_MS));
  });
}

function senderTo(name: string): (zpl: string) => Promise<void> {
  if (/^\w{2,}:\/\/|^[\w.-]{2,}:\d+$/.test(name)) {
    const url = /^tcp:/i.test(name) && URL.canParse(name) ? new URL(name) : undefined;
    if (!url?.hostname) throw new Failure("input", `--labels takes a file, or a printer as tcp://HOST:${RAW_PORT}.`);
    return (zpl) => sendTo(url, zpl);
  }
  try {
    closeSync(openSync(name, "a"));
  } catch (error) {
    throw new Failure("input", `Labels cannot be written to ${name}: ${messageOf(error)}`);
  }
  return (zpl) => appendFile(name, zpl);
}

/** Sends ZPL to a printer's raw port, or adds it to a file, which may be a printer's device. */
export function zplPrinter(name: string): LabelPrinter {
  const [send, inTurn] = [senderTo(name), pLimit(1)];
  return {
    name,
    print: (label) =>
      inTurn(() => send(toZpl(label))).catch((error) => {
        throw new Failure(
          "failed",
          `The label could not be sent to ${name}: ${messageOf(error)}.`,
          "Check the printer.",
        );
      }),
  };
}
