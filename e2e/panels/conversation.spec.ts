import { mqtt } from "../../test-support/socket-sessions.ts";
import { button, card, connectSimulator, enter, expect, frames, test } from "../support/console.ts";

test("decodes a CONNECT that two frames carry, and shows its password only when asked", async ({ page }) => {
  const packet = mqtt({ cmd: "connect", clientId: "F001", username: "unit", password: "open-sesame" });
  await connectSimulator(page, "Endpoints");
  await button(page, "Connect to the echo peer").click();
  const terminal = card(page, "Terminal");
  await terminal.getByLabel("Format").selectOption("hex");
  for (const part of [packet.subarray(0, -6), packet.subarray(-6)]) {
    await expect(button(terminal, "Send")).toBeEnabled();
    await enter(page, "Data to send", part.toString("hex"));
    await expect(terminal.getByRole("log")).toContainText(part.length > 6 ? /got10 / : /got(2a ){5}2a/);
  }
  await terminal.getByLabel("Decode MQTT and HTTP").check();
  await expect(terminal.getByRole("log")).toContainText(/sentMQTT CONNECT .*clientId="F001".* password="\*{11}"/);
  expect(await page.content()).not.toMatch(/open-|sesame/);

  await frames(page)
    .filter({ hasText: /endpoint_send.*data=/ })
    .last()
    .click();
  await button(page, "Copy as code").click();
  await expect(page.getByLabel("The program")).toHaveValue(/SECRET_SEND/);
  await expect(page.getByLabel("The program")).not.toHaveValue(/sesame/);
  await page.keyboard.press("Escape");
  await button(page, "Show passwords").click();
  await button(page, "Conversation").click();
  await expect(page.getByRole("dialog").locator("[aria-current]")).toContainText('password="open-sesame"');
});
