import { afterAll, expect, test } from "vitest";
import { lineSimulator } from "../../test-support/line/simulate.ts";
import { shrink, storyOf } from "../../test-support/line/story.ts";
import { newestIds } from "../provisioning/ledger/facts.ts";
import { listFacts } from "./standings.ts";

const FIRST = Number(process.env.WGM_SEED ?? 0);
const COUNT = Number(process.env.WGM_LINES ?? 200);
const SHOWN = 4;

const { play, close } = await lineSimulator();
afterAll(close);

test("lets every good unit of a whole line ship, and no other", { timeout: 60_000 + COUNT * 2000 }, async () => {
  const found = [];
  const reached = {};
  for (let seed = FIRST; seed < FIRST + COUNT && found.length < SHOWN; seed++) {
    const { faults, seen } = await play(storyOf(seed));
    for (const standing of seen) reached[standing] = (reached[standing] ?? 0) + 1;
    if (faults.length === 0) continue;
    const story = await shrink(storyOf(seed), async (each) => (await play(each)).faults.length > 0);
    found.push([JSON.stringify(story), ...new Set((await play(story)).faults)].join("\n"));
  }
  if (process.env.WGM_LINES) console.log(`Lines that reached each standing: ${JSON.stringify(reached)}`);
  expect(found.join("\n\n")).toBe("");
  const holds = ["serial", "order", "flag"].map((kind) => `held (${kind})`);
  expect(Object.keys(reached)).toEqual(
    expect.arrayContaining([
      "may-ship",
      "failed",
      "unfinished",
      "revoked",
      "new board",
      "change done",
      "change lacking",
      ...holds,
    ]),
  );
});

/** Has each pass from a queue or an import claim that it knew all that the ledger has. The account that comes last then wins. */
async function lateAccountWins(body, database) {
  const request = JSON.parse(body);
  for (const fact of request.entries?.flatMap(({ facts = [] }) => facts) ?? []) {
    if (fact.outcome !== "pass") continue;
    const { facts } = await listFacts(database, { serials: [fact.serial] });
    if (!facts.some(({ id }) => id === fact.id)) fact.knew.push(...newestIds(facts));
  }
  return JSON.stringify(request);
}

/** The search starts at a story that is known to show it, and goes on through the others if the stories change. */
const TELLING_SEED = 58;

test("finds a ledger in which a late pass overwrites a later failure", async () => {
  let faults = [];
  for (let tries = 0; tries < 200 && !/failed its last test/.test(faults); tries++) {
    ({ faults } = await play(storyOf((TELLING_SEED + tries) % 200), lateAccountWins));
  }
  expect(faults).toContainEqual(
    expect.stringMatching(/may ship by standing, records, .*label.*although it failed its last test/),
  );
});
