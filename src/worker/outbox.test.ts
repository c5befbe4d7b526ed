import { expect, test, vi } from "vitest";
import { onFakeClock } from "../../test-support/rig.ts";
import { UNKNOWN } from "../device/mirror.ts";
import { LOG_LIMIT } from "./api.ts";
import { Outbox } from "./outbox.ts";

onFakeClock();

test("sends one update for a burst, with only the parts of the mirror that changed", async () => {
  const deliver = vi.fn(async () => {});
  const outbox = new Outbox(deliver);
  for (let id = 1; id <= 100; id++) outbox.row(() => ({ id }));
  outbox.mirror({ ...UNKNOWN, ip: { dhcp: true } });
  await vi.advanceTimersByTimeAsync(1000);
  expect(deliver).toHaveBeenCalledOnce();
  expect(deliver.mock.calls[0][0].mirror).toEqual({ ip: { dhcp: true } });
});

test("hands a job's effect over at once, ahead of the rows", async () => {
  const updates = [];
  const outbox = new Outbox(async (update) => void updates.push(update));
  outbox.row(() => ({ id: 1 }));
  outbox.progress(7, "done");
  await outbox.delivered();
  expect(updates).toMatchObject([{ progress: { 7: "done" }, rows: [] }]);
  await vi.advanceTimersByTimeAsync(100);
  expect(updates[1].rows).toEqual([{ id: 1 }]);
});

test("holds a bounded number of rows for a page that is stuck, and accounts for each", async () => {
  const updates = [];
  const outbox = new Outbox(async (update) => void updates.push(update));
  for (let id = 1; id <= 2 * LOG_LIMIT; id++) outbox.row(() => ({ id }));
  await vi.advanceTimersByTimeAsync(1000);
  const rows = updates.flatMap((update) => update.rows);
  expect(rows.length).toBeLessThan(1.1 * LOG_LIMIT);
  expect(rows[0].id).toBe(updates[0].dropped + 1);
  expect(rows.at(-1).id).toBe(2 * LOG_LIMIT);
});

test("updates the page less often in a flood, and at once again after it", async () => {
  const updates = [];
  const outbox = new Outbox(async (update) => void updates.push(update));
  for (let id = 1; id <= 10_000; id++) {
    outbox.row(() => ({ id }));
    if (id % 10 === 0) await vi.advanceTimersByTimeAsync(1);
  }
  await vi.advanceTimersByTimeAsync(1000);
  expect(updates.length).toBeLessThan(20);
  expect(updates.flatMap(({ rows }) => rows)).toHaveLength(10_000);
  outbox.row(() => ({ id: 0 }));
  await vi.advanceTimersByTimeAsync(16);
  expect(updates.at(-1).rows).toEqual([{ id: 0 }]);
});
