import { expect, test } from "vitest";
import { toCsv } from "./csv.ts";

test("keeps a formula as text, and a negative number as a number", () => {
  expect(
    toCsv(
      ["name", "rssi"],
      [
        ["=1+1\n2", -47],
        ['a,"b"', null],
      ],
    ),
  ).toBe('\ufeffname,rssi\r\n"\'=1+1\n2",-47\r\n"a,""b""",\r\n');
});
