import { fstatSync, writeFileSync } from "node:fs";
import { EXIT } from "./exit.ts";
import { say } from "./output.ts";
import { whyNotWritten } from "./write-errors.ts";

// Whoever reads stdout and stderr may leave, as `head` does. The process never ends because of that: work that has an end
// runs to it, and work that goes on until Ctrl-C follows `outputLoss`.

let loss = new AbortController();
let isCutShort = false;

/** Aborts when stdout can no longer be written to. Its reason is the error. */
export function outputLoss(): AbortSignal {
  return loss.signal;
}

function noteError(error: NodeJS.ErrnoException): void {
  if (error.code === "EPIPE" || isCutShort) return;
  isCutShort = true;
  say(`wgm: The output is incomplete: ${whyNotWritten(error)}.`);
}

function loseStdout(error: NodeJS.ErrnoException): void {
  noteError(error);
  loss.abort(error);
}

/** Node writes to a file once, and does not notice that a disk which is nearly full took only a part. */
function writeWholly(stream: NodeJS.WriteStream & { fd: number }): void {
  stream._write = (chunk, _encoding, done) => {
    try {
      writeFileSync(stream.fd, chunk);
    } catch (error) {
      return done(error as Error);
    }
    done();
  };
}

/** Lets the process outlive its readers. Gives the function that corrects the exit status if output was lost otherwise. */
export function outliveReaders(): () => void {
  loss = new AbortController();
  isCutShort = false;
  for (const stream of [process.stdout, process.stderr]) if (fstatSync(stream.fd).isFile()) writeWholly(stream);
  process.stdout.on("error", loseStdout);
  process.stderr.on("error", noteError);
  return () => {
    if (isCutShort) process.exitCode ||= EXIT.failed;
  };
}
