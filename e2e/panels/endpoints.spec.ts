import { button, card, connectSimulator, enter, expect, openPanel, switchFault, test } from "../support/console.ts";

test.beforeEach(async ({ page }) => {
  await connectSimulator(page, "Endpoints");
  await button(page, "Connect to the echo peer").click();
  await expect(card(page, "In use")).toContainText(/4 TCP.*192\.0\.2\.7:7.*open/);
});

async function open(page, kind, verb) {
  await page.getByLabel("Kind", { exact: true }).selectOption({ label: kind });
  await button(card(page, "Open an endpoint"), verb).click();
}

test("talks to the echo peer in text, hex and a file, routes, and serves the peer", async ({ page }) => {
  const terminal = card(page, "Terminal");
  const log = terminal.getByRole("log");
  await page.getByLabel("Line ending").selectOption({ label: "CR LF" });
  await enter(page, "Data to send", "<b>hi");
  await expect(log).toContainText(/sent<b>hi\\r\\n.*got<b>hi\\r\\n/);
  await terminal.getByLabel("Format").selectOption("hex");
  await expect(button(terminal, "Send")).toBeEnabled();
  await page.getByLabel("Data to send").fill(" 0x1b 0xFF ");
  await button(terminal, "Send").click();
  await expect(log).toContainText(/got1b ff/);
  await expect(terminal.locator("[type=file]")).toBeEnabled();
  await terminal
    .locator("[type=file]")
    .setInputFiles({ name: "a", mimeType: "text/plain", buffer: Buffer.alloc(5111) });
  await expect(terminal).toContainText("sent 5.0 KiB · received 5.0 KiB");

  await page.getByLabel("Route its data to").selectOption({ label: "1 UART" });
  await button(page, "Route").click();
  await expect(card(page, "Routes").getByRole("img")).toHaveAccessibleName(/4 TCP to 1 UART/);
  await button(page, "Close endpoint 4").click();
  await expect(terminal).toContainText("has ended");

  await open(page, "TCP server", "Listen");
  await expect(card(page, "In use")).toContainText("listening");
  await openPanel(page, "Simulator");
  for (const name of ["Connect to it", "Send"]) await button(card(page, "Echo peer"), name).click();
  await openPanel(page, "Endpoints");
  await button(page, "5 TCP").click();
  await expect(log).toContainText(
    Buffer.from("Hello, module")
      .toString("hex")
      .replace(/..(?!$)/g, "$& "),
  );
  await openPanel(page, "Simulator");
  await button(card(page, "Echo peer"), "Close").click();
  await openPanel(page, "Endpoints");
  await expect(button(page, "5 TCP")).toBeHidden();
});

test("says why a connection failed, names a refused field, and asks before it cuts its own link", async ({ page }) => {
  const form = card(page, "Open an endpoint");
  await open(page, "TLS client", "Open");
  await expect(page.getByRole("alert")).toContainText("Add the CA");
  await expect(card(page, "Last TLS verification")).toContainText("not signed by a CA that the module trusts");
  await switchFault(page, "connection-refused", "Endpoints");
  await open(page, "TCP client", "Open");
  await expect(page.getByRole("alert")).toContainText("refused or dropped");
  await expect(button(page, /^Close endpoint/)).toHaveCount(1);
  await form.getByLabel("Port", { exact: true }).fill("70000");
  await page.keyboard.press("Enter");
  await expect(form.getByLabel("Port", { exact: true })).toHaveAccessibleDescription(/Port must be/);

  await button(page, "0 UART").click();
  await button(page, "Switch to streaming").click();
  await expect(page.getByRole("dialog")).toContainText("cut this console's own link");
  await button(page.getByRole("dialog"), "Cancel").click();
  await expect(card(page, "Streaming and routing")).toContainText("0 UART · BGAPI");
});
