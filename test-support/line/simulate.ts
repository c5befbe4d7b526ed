import { vi } from "vitest";
import { BEAT_MS } from "../../src/provisioning/ledger-client/contact.ts";
import { apiApp } from "../../src/service/api.ts";
import { Random } from "../../src/simulator/random.ts";
import { finish } from "../rig.ts";
import { PlainResponse } from "./direct-post.ts";
import { makeChange } from "./field-work.ts";
import { Line } from "./line.ts";
import { makePlans } from "./product.ts";
import { quickDatabase } from "./quick-database.ts";

/** Gives `play`, which plays a story on the fake clock and gives the line as it ends. The same story always ends alike. */
export async function lineSimulator() {
  const database = await quickDatabase();
  await makePlans();
  await makeChange();
  let line;
  const app = apiApp(database, (error) => line.faults.push(`The database failed: ${error.message}`));
  const start = Date.now();

  async function play(story, tamper) {
    const random = new Random(story.seed);
    const { getRandomValues } = crypto;
    crypto.getRandomValues = (array) => {
      array.set(random.bytes(array.length));
      return array;
    };
    vi.useFakeTimers({
      now: start,
      toFake: ["setTimeout", "clearTimeout", "setInterval", "clearInterval", "Date", "performance"],
    });
    // A station gets in touch before each unit, and when the story says so. By itself it does so less often, to save time.
    const { setTimeout, Response } = globalThis;
    globalThis.setTimeout = (work, ms) => setTimeout(work, ms === BEAT_MS ? 10 * ms : ms);
    globalThis.Response = PlainResponse;
    line = new Line({ database, app }, story, tamper);
    try {
      await finish(line.play()).catch((error) => line.faults.push(`The story broke off: ${error.stack}`));
      return line;
    } finally {
      line.end();
      await vi.advanceTimersByTimeAsync(0);
      Object.assign(globalThis, { setTimeout, Response });
      vi.useRealTimers();
      crypto.getRandomValues = getRandomValues;
    }
  }
  return { play, close: database.close };
}
