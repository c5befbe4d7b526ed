import { openDB } from "idb";

/** All the keys and values that IndexedDB holds, as text in which a test can look for a secret. */
export async function indexedDbText() {
  const stored = [];
  for (const { name } of await indexedDB.databases()) {
    const database = await openDB(name);
    for (const store of database.objectStoreNames)
      stored.push(await database.getAllKeys(store), await database.getAll(store));
    database.close();
  }
  return JSON.stringify(stored, (_, value) => (ArrayBuffer.isView(value) ? Buffer.from(value).toString() : value));
}
