import { expect, test } from "vitest";
import { finish, onFakeClock } from "./rig.ts";

onFakeClock();

test.each([
  ["WebCrypto works", () => crypto.subtle.generateKey({ name: "ECDSA", namedCurve: "P-384" }, true, ["sign"])],
  ["a module of ours is loaded", () => import("../src/protocol/units.ts?anew")],
  ["a library is loaded", () => import("@codemirror/state")],
])("the tests' clock stands still while %s", async (_, work) => {
  const start = Date.now();
  setInterval(() => {}, 1000);
  await finish(work());
  expect(Date.now()).toBe(start);
});
