import { readFileSync } from "node:fs";
import { posix } from "node:path";
import { parseSync } from "vite";
import { expect, test } from "vitest";

/** For each file and package that an entry loads at once, the file that imports it. */
function loadedBy(entry) {
  const importers = new Map([[entry, ""]]);
  for (const [path] of importers) {
    if (!/^src\/.*\.tsx?$/.test(path)) continue;
    const { staticImports, staticExports } = parseSync(path, readFileSync(path, "utf8")).module;
    const requests = [
      ...staticImports.filter(({ entries }) => entries.length === 0 || entries.some(({ isType }) => !isType)),
      ...staticExports.flatMap(({ entries }) =>
        entries.filter(({ moduleRequest, isType }) => moduleRequest && !isType),
      ),
    ];
    for (const { value } of requests.map(({ moduleRequest }) => moduleRequest)) {
      const name = value.startsWith(".") ? posix.join(posix.dirname(path), value) : value;
      if (!importers.has(name)) importers.set(name, path);
    }
  }
  return importers;
}

function routeTo(name, importers) {
  return importers.has(name) ? [...routeTo(importers.get(name), importers), name] : [];
}

test.each(["src/cli/commands/decode.ts", "src/cli/jobs/subcommands.ts", "src/worker/worker.ts"])(
  "%s starts without the libraries for MQTT and HTTP",
  (entry) => {
    const importers = loadedBy(entry);
    expect(importers.has("src/protocol/secrets-sockets.ts")).toBe(true);
    expect(["mqtt-packet", "http-parser-js"].flatMap((name) => routeTo(name, importers))).toEqual([]);
  },
);
