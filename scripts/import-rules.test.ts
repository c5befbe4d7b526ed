import { expect, test } from "vitest";
import { findProblems } from "./import-rules.js";

test.each([
  ["an upward import", { "link/a.ts": 'import type { A } from "../device/a.ts";' }],
  ["an upward re-export", { "link/a.ts": 'export { a } from "../device/a.ts";' }],
  ["a dynamic import of the page", { "cli/a.ts": 'await import("../ui/a.ts");' }],
  ["a circle through a subcommand", { "cli/station/a.ts": 'import type { A } from "../commands/a.ts";' }],
  ["two files that load each other", { "link/a.ts": 'import "./b.ts";', "link/b.ts": 'import "./a.ts";' }],
  [
    "a circle that a type closes",
    {
      "link/a.ts": 'import "./b.ts";',
      "link/b.ts": 'import "./c.ts";',
      "link/c.ts": 'import type { A } from "./a.ts";',
    },
  ],
  ["the ZIP library outside its module", { "ui/a.ts": 'import { zipSync } from "fflate";' }],
  ["a library in the protocol", { "protocol/a.ts": 'import { z } from "zod";' }],
  ["Node in code for the browser", { "device/a.ts": 'import fs from "node:fs";' }],
  [
    "the link loaded by the page through a helper",
    { "ui/a.tsx": 'import { a } from "../device/a.ts";', "device/a.ts": 'import { Link } from "../link/link.ts";' },
  ],
])("refuses %s", (_, sources) => {
  expect(findProblems(sources)).toHaveLength(1);
});

test("lets the page use the link's types", () => {
  expect(findProblems({ "ui/a.tsx": 'import type { Link } from "../link/link.ts";' })).toEqual([]);
});
