import { button, expect, test, topBar, typeCommand } from "../e2e/support/console.ts";
import { compiledCode, heapMeter } from "./heap.ts";

const ROUNDS = Number(process.env.WGM_SOAK_ROUNDS ?? 500);
const WARM_UP = 100;
/** Warming up flattens out between these, and a leak does not. */
const MARKS = [WARM_UP, Math.round((WARM_UP + ROUNDS) / 2), ROUNDS];
const FAULTS = [
  "",
  "drop-response=util_utoa",
  "reboot=util_utoa",
  "",
  "unplug=util_utoa",
  "refuse=system_sync",
  "crash=util_utoa",
  "noise",
];

/** Closed ports are what the window can open, and free locks are what no thread holds. */
async function portIsFree() {
  const [port] = await navigator.serial.getPorts();
  await port.open({ baudRate: 115_200 });
  await port.close();
  return (await navigator.locks.query()).held.filter(({ name }) => name.startsWith("wgm-port")).length === 0;
}

test("500 rounds of connect, work and disconnect, with faults", async ({ overSerial }) => {
  test.setTimeout(3_600_000);
  const { page, modules, adapters } = await overSerial({});
  const [{ simulator, fault }] = modules;
  const measure = await heapMeter(page);
  const marks = [];
  await page.emulateMedia({ reducedMotion: "reduce" });
  for (let round = 1; round <= ROUNDS; round++) {
    const trouble = FAULTS[round % FAULTS.length];
    if (trouble) fault(trouble);
    await button(page, /^Silicon Labs/).dispatchEvent("click");
    await expect(topBar(page).getByText("Connected")).toBeVisible();
    await typeCommand(page, `util_utoa value=${round % 10}`);
    if (trouble.startsWith("unplug")) await expect(topBar(page).getByText("Link lost")).toBeVisible();
    else if (!trouble.startsWith("drop"))
      // Not `waitFor`: when that runs out of time, the debugger can keep the element alive.
      await expect(
        page
          .getByRole("option")
          .getByText(/string="\d"|system_boot/)
          .first(),
      )
        .toBeAttached({ timeout: 200 })
        .catch(() => {});
    await button(page, "Disconnect").dispatchEvent("click");
    await expect(button(page, "Connect")).toBeVisible();
    if (trouble.startsWith("unplug")) await adapters[0].unplug().then(adapters[0].plugIn);
    for (const name of simulator.faults.names) simulator.faults.clear(name);
    expect(await page.evaluate(portIsFree)).toBe(true);
    if (!MARKS.includes(round)) continue;
    // The log is meant to grow, up to its bound.
    await button(page, "Clear the log").click();
    await button(page.getByRole("dialog"), "Clear").click();
    const mark = await measure();
    marks.push({ ...mark, "page without compiled code": mark.page - (await compiledCode(page)) });
  }
  for (const part of Object.keys(marks[0])) {
    const values = marks.map((mark) => mark[part]);
    console.log(
      `${part}: ${(values.at(-1) / values[0]).toFixed(2)} times what it was after round ${WARM_UP} (${values.map((value) => value.toFixed(2)).join(", ")} after rounds ${MARKS.join(", ")})`,
    );
  }
});
