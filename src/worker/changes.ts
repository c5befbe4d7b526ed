import type { Device } from "../device/device.ts";
import { subjectsChangedBy, WHOLE_MODULE } from "../device/jobs/subjects.ts";
import { newsIn } from "../device/news.ts";
import { aboutJob, isJobName } from "../jobs/catalogue.ts";
import type { TrafficSource } from "../link/traffic-source.ts";
import type { LinkStatus, ProcedureName } from "./api.ts";
import type { Basis, Cause, LastChanges } from "./basis.ts";

const UNDER_EVERY_RESULT: Cause[] = ["linkLost", "position", "silence"];
/** A fresh start may have mended any fault. */
const UNDER_EVERY_FAILURE: Cause[] = ["linkBack", "position", "boot"];

/** Counts the changes that can make a result old. */
export class Changes {
  readonly #publish: (changes: LastChanges) => void;
  #last: LastChanges = {};
  #count = 0;
  #wasLinked = false;

  constructor(publish: (changes: LastChanges) => void) {
    this.#publish = publish;
  }

  note(cause: Cause): void {
    this.#last = { ...this.#last, [cause]: ++this.#count };
    this.#publish(this.#last);
  }

  follow(device: Device<TrafficSource>): void {
    let before = device.state;
    device.link.traffic.add((traffic) => {
      const news = newsIn(traffic);
      const after = device.state;
      if (news) for (const subject of subjectsChangedBy({ news, before, after })) this.note(subject);
      before = after;
    });
  }

  linkIs({ phase, problem }: LinkStatus): void {
    const isLinked = phase === "connected" || (phase === "listening" && !problem);
    if (isLinked !== this.#wasLinked) this.note(isLinked ? "linkBack" : "linkLost");
    this.#wasLinked = isLinked;
  }

  basisOf(name: ProcedureName, hasFailed: boolean): Basis {
    const declared = isJobName(name) ? aboutJob(name).dependsOn : WHOLE_MODULE;
    const subjects = declared.filter((subject) => subject !== "input");
    const causes = [...(hasFailed ? UNDER_EVERY_FAILURE : UNDER_EVERY_RESULT), ...subjects];
    return { seen: this.#count, causes, at: Date.now() };
  }
}
