import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { COMMAND_NAMES } from "../src/protocol/messages.ts";
import { PROCEDURES } from "../src/worker/procedures/all.ts";
import { importsOf } from "./import-rules.js";

const read = (path) => readFileSync(`src/${path}`, "utf8");

test("every procedure is started by some part of the page", () => {
  const page = readdirSync("src/ui", { recursive: true })
    .filter((path) => /(?<!\.test)\.tsx?$/.test(path))
    .map((path) => read(`ui/${path}`))
    .filter((source) => /useProcedure|session\.run/.test(source))
    .join("\n");
  const started = new Set([...page.matchAll(/"(\w+)"/g)].map(([, name]) => name));
  expect(Object.keys(PROCEDURES).filter((name) => !started.has(name))).toEqual([]);
});

test("every command outside class util is sent by one of those procedures", () => {
  const loaded = new Set(["worker/procedures/all.ts"]);
  for (const path of loaded)
    for (const { file, typeOnly } of importsOf(path, read(path))) if (file && !typeOnly) loaded.add(file);
  // Reducers name commands too, but only code that holds a Device can send one.
  const senders = [...loaded]
    .map(read)
    .filter((source) => /device: Device/.test(source))
    .join("\n");
  const sent = new Set([...senders.matchAll(/(?<!case |name [!=]== )"(\w+)"/g)].map(([, name]) => name));
  expect(COMMAND_NAMES.filter((name) => !name.startsWith("util_") && !sent.has(name))).toEqual([]);
});
