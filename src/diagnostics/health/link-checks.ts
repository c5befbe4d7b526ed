import { concat, NO_BYTES, toHex } from "../../protocol/bytes.ts";
import { looksLikeText, printable } from "../../protocol/text.ts";
import type { Opening, Traffic } from "../../protocol/traffic.ts";
import { type Check, quote } from "./check.ts";
import type { Evidence, Finding } from "./finding.ts";

const SAMPLE_SIZE = 120;
/** A few stray bytes come with every power-up. */
const NOISY_RUNS = 3;

/** What was heard at one setting of the line. */
interface Attempt {
  line: Opening | undefined;
  sent: number;
  frames: number;
  answers: number;
  junk: Uint8Array;
  junkSeq?: number;
  /** The bootloader has a rate of its own. */
  isBootloader?: boolean;
}

function describeLine(line: Opening | undefined): string {
  return line ? `${line.baudRate} baud${line.rtscts ? " with RTS/CTS" : ""}` : "the recorded rate";
}

function problem(id: string, title: string, evidence: Evidence[], advice: string): Finding {
  return { id, layer: "link", severity: "problem", title, evidence, advice };
}

function unanswered(attempts: readonly Attempt[]): Finding | undefined {
  const tried = { text: `Tried: ${attempts.map(({ line }) => describeLine(line)).join(", ")}` };
  const printing = attempts.find(({ junk }) => looksLikeText(junk));
  const garbled = attempts.find(({ junk }) => junk.length > 0);
  if (printing) {
    return problem(
      "text-firmware",
      "The firmware prints text, and speaks no BGAPI.",
      [{ seq: printing.junkSeq, text: `At ${describeLine(printing.line)} it printed "${printable(printing.junk)}"` }],
      'Load firmware that was built with api="true" on this UART, and check that this is the module\'s port.',
    );
  }
  if (garbled) {
    return problem(
      "wrong-baud-rate",
      "Bytes arrive, but no BGAPI: the baud rate or parity is wrong.",
      [
        { seq: garbled.junkSeq, text: `At ${describeLine(garbled.line)}: ${toHex(garbled.junk.subarray(0, 16), " ")}` },
        tried,
      ],
      "Look up the UART settings that the firmware was built with, and check the ground wire.",
    );
  }
  if (!attempts.some(({ sent }) => sent > 0)) return undefined;
  return problem(
    "silent",
    "Nothing answers on this port.",
    [tried],
    "Check the port, the power, and that TX and RX are crossed. A module in deep sleep needs its wake-up pin, and a fully erased one a debugger.",
  );
}

/** Tells apart silence, text, a wrong rate and a dead receive wire, from what each setting of the line brought. */
function lineCheck(): Check {
  /** In the order of their first use since the module last answered. */
  let attempts = new Map<string, Attempt>();
  let present: Attempt | undefined;
  let hasAnswered = false;
  return {
    see({ opened, from, message, bytes, answers, secret, seq }) {
      if (opened || !present) {
        if (present?.answers) attempts = new Map();
        hasAnswered ||= Boolean(present?.answers);
        present = attempts.get(describeLine(opened)) ?? {
          line: opened,
          sent: 0,
          frames: 0,
          answers: 0,
          junk: NO_BYTES,
        };
        attempts.set(describeLine(opened), present);
      }
      if (from === "host") present.sent++;
      else if (message) {
        present.frames++;
        present.isBootloader = message.name.startsWith("dfu_");
        if (answers) present.answers++;
      } else if (present.junk.length < SAMPLE_SIZE) {
        present.junk = concat([present.junk, bytes.subarray(0, secret?.start)]).subarray(0, SAMPLE_SIZE);
        present.junkSeq ??= seq;
      }
    },
    conclude({ identity }) {
      const all = [...attempts.values()];
      const [first] = all;
      const speaking = all.find(({ answers }) => answers > 0) ?? all.find(({ frames }) => frames > 0);
      if (!speaking || !first) return unanswered(all);
      // After the module has answered once, a change of rate is the console following it.
      if (speaking !== first && first.frames === 0 && !hasAnswered && !speaking.isBootloader) {
        const [wrong, right] = [describeLine(first.line), describeLine(speaking.line)];
        return problem(
          "wrong-baud-rate",
          `The module answers at ${right}, not at ${wrong}.`,
          [{ text: `At ${wrong}, none of ${first.sent} commands was answered.` }],
          `Connect at ${right}.`,
        );
      }
      if (speaking.answers > 0 || speaking.sent < 2 || identity.firmware || identity.inBootloader) return undefined;
      return problem(
        "not-listening",
        "The module sends messages, but answers no command.",
        [{ text: `${speaking.frames} messages came, and no answer to ${speaking.sent} commands.` }],
        "Check the wire to its RX pin, and flow control.",
      );
    },
  };
}

function noiseCheck(): Check {
  let runs = 0;
  let frames = 0;
  let last: Traffic | undefined;
  return {
    see(traffic) {
      if (traffic.opened) runs = frames = 0;
      if (traffic.from === "host") return;
      if (traffic.message) frames++;
      else if (frames > 0) {
        runs++;
        last = traffic;
      }
    },
    conclude() {
      if (!last || runs < NOISY_RUNS || runs < frames / 1000) return undefined;
      const evidence = [{ text: `${runs} runs of skipped bytes among ${frames} frames.` }, quote(last)];
      const advice =
        "BGAPI has no checksum, so frames may be damaged too. Check the ground wire and the cable's length, and whether a script prints to this UART.";
      return {
        id: "noisy-line",
        layer: "link",
        severity: "warning",
        title: "Stray bytes come between the frames.",
        evidence,
        advice,
      };
    },
  };
}

/** A module that answered once, and then no more. */
function stallCheck(): Check {
  let answered = false;
  let unheard: Traffic[] = [];
  return {
    see(traffic) {
      if (traffic.opened) answered = false;
      if (traffic.opened || traffic.from === "module") unheard = [];
      else if (unheard.length < 3 && traffic.message && !traffic.message.name.endsWith("_reset")) unheard.push(traffic);
      answered ||= traffic.answers !== undefined;
    },
    conclude({ identity }) {
      if (!answered || unheard.length < 2 || identity.inBootloader) return undefined;
      const advice =
        "It has hung, gone into deep sleep, or had its UART changed: see the first of these commands. Switch it off and on.";
      return problem("stopped-answering", "The module has stopped answering.", unheard.map(quote), advice);
    },
  };
}

export function linkChecks(): Check[] {
  return [lineCheck(), stallCheck(), noiseCheck()];
}
