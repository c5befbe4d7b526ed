import pLimit from "p-limit";
import type { AttemptRecord } from "../records/record.ts";
import type { Store, View } from "./store.ts";

/** For simulated units and dry runs: it keeps nothing once the program ends. */
export function memoryStore(): Store {
  const values = new Map<string, unknown>();
  const records = new Map<string, AttemptRecord>();
  const files = new Map<string, Uint8Array>();
  const inTurn = pLimit(1);
  const view: View = { get: async (key) => values.get(key), record: async (id) => records.get(id) };
  return {
    transact: (work) =>
      inTurn(async () => {
        const [result, changes] = structuredClone(await work(view));
        for (const [key, value] of changes.values) {
          if (value === null) values.delete(key);
          else values.set(key, value);
        }
        if (changes.record) records.set(changes.record.id, changes.record);
        return result;
      }),
    list: async (prefix) => [...values].filter(([key]) => key.startsWith(prefix)).map(([, value]) => value),
    records: async (before, count) => [...[...records.values()].entries()].slice(0, before).slice(-count).reverse(),
    addFile: async (name, bytes) => void files.set(name, files.get(name) ?? bytes),
    file: async (name) => files.get(name),
    files: async (folder) =>
      [...files.keys()].filter((name) => name.startsWith(`${folder}/`)).map((name) => name.slice(folder.length + 1)),
    close: async () => {},
  };
}
