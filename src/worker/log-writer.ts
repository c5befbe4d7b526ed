import { now } from "../link/time.ts";
import { summarize } from "../protocol/describe.ts";
import type { Message } from "../protocol/messages.ts";
import { errorCodeOf } from "../protocol/results.ts";
import { maskedHex } from "../protocol/row.ts";
import { latencyOf, type Traffic } from "../protocol/traffic.ts";
import type { LogRow, RowText } from "./api.ts";

function textOf(traffic: Traffic, showSecrets: boolean): RowText {
  return { summary: summarize(traffic, showSecrets), hex: maskedHex(traffic, showSecrets) };
}

/** Turns traffic into log rows, numbered on from one connection to the next. */
export class LogWriter {
  #lastId = 0;
  readonly #commandIds = new WeakMap<Message, number>();

  row(traffic: Traffic): LogRow {
    const { message, answers, secret, from } = traffic;
    const { summary, hex } = textOf(traffic, false);
    const row: LogRow = {
      id: ++this.#lastId,
      at: traffic.at ?? now(),
      kind: message?.kind ?? "junk",
      from,
      name: message?.name ?? "",
      summary,
      hex,
    };
    if (message?.kind === "command") this.#commandIds.set(message, row.id);
    if (message && errorCodeOf(message) !== undefined) row.failed = true;
    if (answers) {
      row.pair = this.#commandIds.get(answers.command);
      row.latencyMs = latencyOf(traffic);
    }
    if (secret && secret.secrecy !== "private-key") row.unmasked = textOf(traffic, true);
    return row;
  }

  note(summary: string, failed = false): LogRow {
    return { id: ++this.#lastId, at: now(), kind: "note", name: "", summary, hex: "", failed };
  }
}
