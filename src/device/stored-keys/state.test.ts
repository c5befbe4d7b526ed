import { expect, test } from "vitest";
import { event } from "../../protocol/messages.ts";
import { PS_CAPACITY } from "../../protocol/ps-keys.ts";
import { reduceStoredKeys } from "./state.ts";

const value = Uint8Array.of(1);

test("keeps no more keys of a dump than a store could hold, and forgets a store that grows past that", () => {
  const dump = Array.from({ length: PS_CAPACITY + 2 }, (_, key) => event("flash_ps_key", { key, value }));
  const full = [...dump, event("flash_ps_key", { key: 0xffff, value })].reduce(reduceStoredKeys, {});
  expect(Object.keys(full.keys)).toHaveLength(PS_CAPACITY);
  expect(reduceStoredKeys(full, event("flash_ps_key_changed", { key: 2 })).keys[2]).toBeNull();
  expect(reduceStoredKeys(full, event("flash_ps_key_changed", { key: 1 })).keys).toBeUndefined();
});
