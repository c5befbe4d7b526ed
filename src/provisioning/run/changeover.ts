import pLimit from "p-limit";
import { Listeners } from "../../link/listeners.ts";
import { notApproved } from "../ledger/wording.ts";
import type { Plan } from "../profile/plan.ts";
import type { Batch, StartedBatch } from "./batch.ts";

export function describeBasis({ approval, profile, roster }: Plan): string {
  return `${approval ? `${approval.product}, version ${approval.version}` : profile.name} · ${roster.name}`;
}

/** Keeps a station on what is approved. */
export class Changeover {
  readonly happened = new Listeners<StartedBatch>();
  readonly #open: (plan: Plan) => Promise<StartedBatch>;
  readonly #approvedPlan: (() => Promise<Plan>) | undefined;
  readonly #inTurn = pLimit(1);
  #batch: Batch;
  /** The look that has not begun yet. All who ask meanwhile share it. */
  #waiting: Promise<Batch> | undefined;

  constructor(
    batch: Batch,
    open: (plan: Plan) => Promise<StartedBatch>,
    approvedPlan: (() => Promise<Plan>) | undefined,
  ) {
    this.#batch = batch;
    this.#open = open;
    this.#approvedPlan = approvedPlan;
  }

  /** Calls back when the station hears that an admin has changed something. Gives the function that stops that. */
  onNews(listener: () => void): () => void {
    return this.#batch.ledger.line.onApprovals(listener);
  }

  /** The batch for the next unit. It throws if the station has nothing that is approved. */
  next(): Promise<Batch> {
    this.#waiting ??= this.#inTurn(() => {
      this.#waiting = undefined;
      return this.#look();
    });
    return this.#waiting;
  }

  async #look(): Promise<Batch> {
    const { line } = this.#batch.ledger;
    if (this.#approvedPlan && !line.isOffline()) await line.checkIn();
    const plan = (await this.#approvedPlan?.()) ?? this.#batch.plan;
    if (plan !== this.#batch.plan) {
      const { batch, notes } = await this.#open(plan);
      this.#batch = batch;
      this.happened.tell({ batch, notes: [`The station has changed over to ${describeBasis(plan)}.`, ...notes] });
    }
    const reason = await this.#batch.whyNotApproved?.();
    if (reason) throw notApproved(reason);
    return this.#batch;
  }
}
