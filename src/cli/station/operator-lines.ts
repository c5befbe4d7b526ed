import { createInterface } from "node:readline";
import { messageOf } from "../../protocol/failure.ts";
import { harmless } from "../../protocol/text.ts";
import type { Plan } from "../../provisioning/profile/plan.ts";
import type { Asked, Station } from "../../provisioning/run/station.ts";
import { kindOf } from "../../provisioning/run/tests/list.ts";
import { say } from "../output.ts";

const ANSWER = /^(y|yes|n|no)$/i;

const asksQuestions = ({ profile }: Plan): boolean => profile.tests?.some((test) => kindOf(test).asks) ?? false;

export function needsOperator(plan: Plan): boolean {
  return asksQuestions(plan) || (plan.profile.label?.scanBack ?? false);
}

/** Hands each line of stdin to the unit that waits for it, as its scan or as an answer. Gives the function that stops. */
export function takeOperatorLines(station: Station): () => void {
  const scans: string[] = [];
  const answers: boolean[] = [];
  const reader = createInterface({ input: process.stdin });
  let closed = false;
  let askedToScan: string | undefined;
  /** Only one question is open at a time, so that an answer cannot be taken for another port's. */
  let open: Asked | undefined;
  const answered = new WeakSet<Asked>();

  function handScans(): void {
    // A person's scan counts only for a unit that is there. Lines from a file wait for theirs.
    while (scans.length > 0 && (station.nextToScan || station.labelsToScan.length > 0 || process.stdin.isTTY)) {
      try {
        station.scan(scans.shift() as string);
      } catch (error) {
        say(messageOf(error));
      }
    }
    const next = station.nextToScan;
    if (next && next !== askedToScan) say(`${next}: scan this unit's label`);
    askedToScan = next;
    if (closed && next && !station.hasScanToStart) station.drain();
    if (closed) for (const port of station.labelsToScan) station.chooseForLabel(port, "give-up");
  }

  function handAnswers(): void {
    const asking = station.tiles.filter(
      (tile) => tile.phase === "running" && tile.question && !answered.has(tile),
    ) as Asked[];
    if (!open || !asking.includes(open)) {
      // What a person typed before a question was shown is no answer to it.
      if (process.stdin.isTTY) answers.length = 0;
      open = asking[0];
      if (open) say(`${open.port}: ${open.serial}: ${harmless(open.question ?? "")} Type yes or no.`);
    }
    if (!open) return;
    const yes = answers.shift();
    if (yes !== undefined) {
      answered.add(open);
      station.answer(open, yes);
    } else if (closed) {
      say("The input has ended, so the question cannot be answered.");
      station.abort();
    }
  }

  function hand(): void {
    handScans();
    handAnswers();
  }

  reader.on("line", (line) => {
    if (asksQuestions(station.batch.plan) && ANSWER.test(line.trim())) answers.push(/^y/i.test(line.trim()));
    else if (line.trim()) scans.push(line);
    hand();
  });
  reader.on("close", () => {
    closed = true;
    hand();
  });
  station.changed.add(() => queueMicrotask(hand));
  return () => reader.close();
}
