// The page's session, called from inside its worker. Its log rows are worded, and go nowhere.
import { DEFAULT_LINE } from "../../src/link/transport.ts";
import { Session } from "../../src/worker/session.ts";
import { COMMAND } from "./command.ts";

const session = new Session(async () => {});

async function exchange(trips) {
  for (let trip = 1; trip <= trips; trip++) {
    const { problem } = await session.run(trip, "send", COMMAND);
    if (problem) return problem.message;
  }
}

function step(data) {
  if (typeof data === "number") return exchange(data);
  return data === "close" ? session.disconnect() : session.connect(data, DEFAULT_LINE);
}

self.onmessage = async ({ data }) => postMessage(await step(data));
