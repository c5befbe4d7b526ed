import { addSummary } from "../protocol/describe.ts";
import { toRow } from "../protocol/row.ts";
import { byShape } from "../protocol/shape.ts";
import { toJson } from "../protocol/text.ts";
import { Phrase, type TextBuffer, textOf } from "../protocol/text-buffer.ts";
import { formatTime } from "../protocol/time-of-day.ts";
import { latencyOf, type Traffic } from "../protocol/traffic.ts";
import type { AddTime } from "./line-times.ts";
import type { OutputOptions } from "./options.ts";

const ARROWS = { host: "->", module: "<-" };
const BEFORE_LATENCY = new Phrase(" (");
const AFTER_LATENCY = new Phrase(" ms)");
const headOf = byShape(({ kind, name, slots }) => {
  const arrow = kind === "command" ? ARROWS.host : ARROWS.module;
  return new Phrase(`${arrow} ${kind.padEnd(8)} ${name}${slots.length > 0 ? " " : ""}`);
});

const addTimeOfDay: AddTime = (out, at) => out.add(formatTime(at));

export function addTrafficLine(
  out: TextBuffer,
  traffic: Traffic,
  { json, showSecrets = false }: OutputOptions,
  addTime = addTimeOfDay,
): void {
  if (json) {
    out.addLong(toJson(toRow(traffic, showSecrets))).add("\n");
    return;
  }
  const { message, at, from } = traffic;
  const latency = latencyOf(traffic);
  if (at !== undefined) {
    addTime(out, at);
    out.addCharacter(" ");
  }
  if (message) out.addPhrase(headOf(message));
  else out.add(ARROWS[from]).add(" junk     ");
  addSummary(out, traffic, showSecrets);
  if (latency !== undefined) out.addPhrase(BEFORE_LATENCY).addWhole(Math.round(latency)).addPhrase(AFTER_LATENCY);
  out.addCharacter("\n");
}

export function trafficLine(traffic: Traffic, options: OutputOptions, addTime = addTimeOfDay): string {
  return textOf((out) => addTrafficLine(out, traffic, options, addTime));
}
