import { ON_BOOT } from "../../test-support/scripts.ts";
import {
  agree,
  button,
  card,
  connectAdapter,
  connectSimulator,
  download,
  expect,
  frames,
  joinNetwork,
  openPanel,
  test,
  topBar,
} from "../support/console.ts";

const editor = (page) => page.getByRole("textbox", { name: /^The text of/ });
const variable = (page, name) =>
  page.getByRole("row").filter({ has: page.getByRole("rowheader", { name, exact: true }) });

/** As a user does it. `fill` inserts the text before the editor has heard of the selection. */
async function replaceText(page, text) {
  await editor(page).press("ControlOrMeta+a");
  await page.keyboard.insertText(text);
}

test("sets a breakpoint, steps, reads a variable and stops an endless loop, over real Web Serial", async ({
  overSerial,
}) => {
  const { page, modules } = await overSerial({});
  await connectAdapter(page, "Script");
  await replaceText(
    page,
    `dim count\n${ON_BOOT}\ncount = 41\ncount = count + 1\ncall flash_ps_save($8000, 4, count)\nwhile 1\ncount = count + 1\nend while\nend`,
  );
  await page.locator(".cm-lineNumbers .cm-gutterElement", { hasText: /^4$/ }).click();
  await button(page, "Run").click();
  await agree(page, "Run");
  await expect(page.getByText("Paused at line 4")).toBeVisible();
  await expect(variable(page, "count")).toContainText("41");
  await button(page, "Step over").click();
  await expect(page.locator(".cm-paused")).toContainText("flash_ps_save");
  // The content security policy has let the editor's styles through.
  await expect(page.locator(".cm-paused")).toHaveCSS("box-shadow", /inset/);
  await expect(variable(page, "count")).toContainText("42");
  expect(modules[0].simulator.flash.keys.has(0x8000)).toBe(false);
  await button(page, "Continue").click();
  await expect(variable(page, "count")).toContainText(/\d{5}/);
  await button(page, "Stop").click();
  await expect(button(page, "Run")).toBeVisible();
  expect([...modules[0].simulator.flash.keys.get(0x8000)]).toEqual([42, 0, 0, 0]);

  await openPanel(page, "Overview");
  await page.getByLabel("Search the traffic").fill("flash_ps_save");
  await frames(page).first().click();
  await button(page, "Sent by main.bgs:5").click();
  await expect(page.getByText("call flash_ps_save(key, value_len, value_data)")).toBeVisible();
  await button(page, "Send again").click();
  await expect(frames(page)).toHaveCount(4);
});

test("completes, shows errors as they are typed, opens a folder, and keeps a script only when asked", async ({
  page,
}) => {
  const kept = () => page.evaluate(() => JSON.stringify(localStorage));
  await connectSimulator(page, "Script");
  await replaceText(page, `# hunter22\n${ON_BOOT}\n`);
  await editor(page).pressSequentially("call sme_wifi_o");
  await page.getByRole("option", { name: /sme_wifi_on/ }).click();
  await expect(page.getByText("call sme_wifi_on()(result)")).toBeVisible();
  await expect(card(page, "Check")).toContainText(/main\.bgs:\d error/);
  expect(await kept()).not.toContain("hunter22");
  await page.getByLabel("Keep it in this browser").check();
  await page.reload();
  await connectSimulator(page, "Script");
  await expect(editor(page)).toContainText("hunter22");

  await page.getByLabel("Script folder").setInputFiles("examples/scripts");
  await agree(page, "Replace");
  await expect(page.getByLabel("File", { exact: true }).getByRole("option")).toContainText([/\.bgs/, "lib/join.bgs"]);
  await expect(card(page, "Check")).toContainText("0 errors");
  expect([await kept(), (await download(page, button(page, "Save"))).name]).toEqual([
    expect.not.stringContaining("hunter22"),
    expect.stringMatching(/\.zip$/),
  ]);
});

test("records a join as a script, which then runs inside the simulated module", async ({ page }) => {
  await connectSimulator(page, "Wi-Fi");
  await button(page, /^Record what you do/).click();
  await joinNetwork(page, "Workshop", "gecko-demo");
  await expect(topBar(page)).toContainText(/192\.168/);
  await expect(frames(page).filter({ hasText: "sme_interface_status" })).toBeVisible();
  await button(page, "Stop recording").click();
  const source = await page.getByLabel("The program").inputValue();
  expect(source).not.toContain("gecko-demo");
  await agree(page, "Open in the Script panel");
  await expect(button(page, "Run")).toBeDisabled();
  await replaceText(page, source.replace('() = ""', '() = "gecko-demo"'));
  await openPanel(page, "Simulator");
  await button(page, "Load the script and reset").click();
  await expect(frames(page).filter({ hasText: /sme_connect_ssid.*stray/ })).toBeVisible();
  await expect(topBar(page)).toContainText(/192\.168/);
  await openPanel(page, "Wi-Fi");
  await page.getByLabel("Pause the script during these jobs").check();
  await joinNetwork(page, "Guest", "");
  await expect(topBar(page)).toContainText(/Guest.*\d+\.\d+/);
  await page.getByLabel("Search the traffic").fill("endpoint_set_active");
  await expect(frames(page)).toHaveCount(4);
});
