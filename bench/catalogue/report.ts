import { SEED } from "./sizes.ts";

/** Ten times the work may take this much longer. */
const LINEAR = 12;
/** Less than this is noise. */
const FLOOR_MS = 25;

/** How much longer the large input takes, without the time that any run needs. */
function growthOf({ ms: [small, large], startMs = 0 }) {
  return Math.max(large - startMs, FLOOR_MS) / Math.max(small - startMs, FLOOR_MS);
}

/** Prints a line for each feature, the slowest first. A row has `name`, the two times as `ms`, and maybe a `remark`. */
export function report(door, rows) {
  const column = (value, digits = 0) => value.toFixed(digits).padStart(8);
  const lines = rows
    .toSorted((one, other) => other.ms[1] - one.ms[1])
    .map(
      (row) =>
        `${row.name.slice(0, 60).padEnd(60)}${row.ms.map((ms) => column(ms)).join("")}${column(growthOf(row), 1)}  ${row.remark ?? ""}`,
    );
  const tooFast = rows.filter((row) => growthOf(row) > LINEAR).map(({ name }) => name);
  console.log(
    [
      `${`${door}, with seed ${SEED}`.padEnd(60)}   small   large  growth`,
      ...lines,
      `${rows.length} were timed. The most growth is ${Math.max(...rows.map(growthOf)).toFixed(1)}.`,
      `More than ${LINEAR}: ${tooFast.join("; ") || "none"}.`,
    ].join("\n"),
  );
}
