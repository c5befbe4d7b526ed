import { expect, test } from "vitest";
import { lineOf, ownMac } from "./stations.ts";

const at = (time, outcome, step) => ({
  startedAt: `2026-03-02T${time}:00.000Z`,
  durationMs: 60_000,
  outcome,
  failure: step ? { step, kind: "failed", message: `${step} at ${time}` } : null,
});

export function lineContract(fresh) {
  test("counts yield, throughput and failures by station, and a reworked unit once for the line", async () => {
    const { admin, join } = await lineOf(await fresh(), 20);
    const [first, second] = [await join("Line 1"), await join("Line 2", 2)];
    await first.run({ mac: ownMac(1) }, at("06:00", "pass"));
    const { tag } = await first.run({ mac: ownMac(2) }, at("06:10", "fail", "Signal"));
    await first.run({ mac: ownMac(3) }, at("06:20", "fail", "Signal"));
    await first.run({ mac: ownMac(4) }, at("06:29", "timeout", "Firmware"));
    await first.run({ mac: ownMac(5) }, at("06:40", "aborted", "Station"));
    const reworked = await second.run({ mac: ownMac(2), tag }, at("07:59", "pass"));

    const { line, stations, hours } = await admin.call("line", {});
    const failures = [
      { step: "Signal", outcome: "fail", count: 2, example: "Signal at 06:20" },
      { step: "Firmware", outcome: "timeout", count: 1, example: "Firmware at 06:29" },
    ];
    expect(line).toEqual({
      units: 4,
      passed: 2,
      firstPassYield: 0.25,
      finalYield: 0.5,
      perHour: 1,
      cycleMs: 60_000,
      failures,
    });
    expect(stations).toMatchObject([
      { station: "Line 1", units: 4, passed: 1, finalYield: 0.25, perHour: 2, reserved: 0, failures },
      { station: "Line 2", units: 1, passed: 1, finalYield: 1, perHour: 60, reserved: 2, failures: [] },
    ]);
    expect(hours).toEqual([
      { start: "2026-03-02T06:00:00.000Z", passes: 1, others: 3 },
      { start: "2026-03-02T07:00:00.000Z", passes: 1, others: 0 },
    ]);
    expect((await admin.call("line", { since: "2026-03-02T07:00:00Z" })).line).toMatchObject({
      units: 1,
      failures: [],
    });

    for (const text of [
      ` ${reworked.serial.toLowerCase()}`,
      "00-0B-57-00-00-02",
      reworked.givenMac.replaceAll(":", ""),
    ]) {
      const records = [{ outcome: "pass" }, { outcome: "fail" }];
      expect(await admin.call("unit", { text })).toMatchObject({ claims: [{ tag }], records });
    }
    expect(await admin.call("unit", { text: "SN2" })).toEqual({ claims: [], reservedFor: "Line 2", records: [] });
  });
}
