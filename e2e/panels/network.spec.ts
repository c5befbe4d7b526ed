import { IDLE_MS } from "../../src/simulator/classes/http-server.ts";
import {
  button,
  card,
  connectSimulator,
  enter,
  expect,
  joinNetwork,
  openPanel,
  switchFault,
  test,
  topBar,
  withLimitHeld,
} from "../support/console.ts";

const field = (scope, label) => scope.getByLabel(label, { exact: true });

test.beforeEach(async ({ page }) => {
  await connectSimulator(page, "Wi-Fi");
  await joinNetwork(page, "Workshop", "gecko-demo");
  await expect(topBar(page)).toContainText("Joined Workshop");
});

test("Network: sets an address and names, advertises a service, and explains what fails", async ({ page }) => {
  await openPanel(page, "Network");
  const address = card(page, "Address");
  await field(address, "Get the address").selectOption("static");
  await enter(address, "Mask", "255.0.255.0");
  await expect(field(address, "Mask")).toHaveAccessibleDescription(/^Mask must be/);
  await field(address, "Mask").fill("/24");
  await enter(address, "Address", " 192.168.1.20 ");
  await button(page.getByRole("dialog"), "Change it").click();
  await expect(topBar(page)).toContainText("192.168.1.20");
  await enter(address, "Host name", "bench");
  await expect(address).toContainText("Last set here: bench");
  await enter(page, "Second server", "192.168.1.1");
  await expect(card(page, "DNS servers")).toContainText("Stored");

  const lookUp = card(page, "Look up a name");
  await enter(lookUp, "Name", "www.example.com");
  await expect(lookUp.getByRole("table")).toContainText("192.0.2.10");
  await enter(lookUp, "Name", "nobody.example");
  await expect(lookUp.getByRole("alert")).toContainText("0x0280");

  await enter(page, "mDNS name", "bench.local");
  await expect(card(page, "mDNS")).toContainText(/Running.*bench\.local/);
  await field(page, "Attributes").fill("path=/\nv=1");
  await enter(page, "Instance name", "Bench sensor");
  await expect(card(page, "DNS-SD services")).toContainText(
    /Bench sensor Running.*_http\._tcp port 80 · path=\/ · v=1/,
  );
  await enter(page, "Group", "239.255.255.250");
  await button(page, "Leave 239.255.255.250").click();
  await expect(card(page, "Multicast groups")).toContainText("None joined");

  await switchFault(page, "name-conflict", "Network");
  await enter(page, "mDNS name", "taken");
  await expect(card(page, "mDNS").getByRole("alert")).toContainText("Another device uses this host name");
});

test("HTTP server: answers by hand, armed and automatically, and says when a request timed out", async ({ page }) => {
  await openPanel(page, "HTTP server");
  const [reply, requests, visitor] = ["Reply", "Requests", "Simulated web visitor"].map((name) => card(page, name));
  await button(visitor, "Visit").click();
  await expect(visitor.getByRole("alert")).toContainText("refused the connection");
  await button(page, "Switch on").click();
  await button(card(page, "Paths"), "Add").click();
  await expect(card(page, "Paths").getByRole("table")).toContainText("/api");
  await page.getByLabel("Answer with this reply").uncheck();

  await field(visitor, "Visitor's headers").fill("Authorization: Bearer s3cret");
  await field(visitor, "Visitor's body").fill("<b>hi</b>");
  await button(visitor, "Visit").click();
  await expect(requests).toContainText(/Timed out.*gave up.*Authorization: \*{8}.*<b>hi<\/b>/s);
  await button(requests, "Show secrets").click();
  await expect(requests).toContainText("Bearer s3cret");

  await field(reply, "Body").fill("armed words");
  await button(reply, "Arm for the next request").click();
  await button(visitor, "Visit").click();
  await expect(visitor).toContainText(/200 OK.*armed words/s);
  await expect(requests).not.toContainText("s3cret");

  await field(reply, "Body").fill("words by hand");
  await withLimitHeld(page, IDLE_MS, async () => {
    await button(visitor, "Visit").click();
    await button(reply, "Send now").click();
    await expect(visitor).toContainText("words by hand");
  });

  await page.getByLabel("Answer automatically").check();
  await field(reply, "Status").fill("404");
  await button(reply, "Save").click();
  await openPanel(page, "Simulator");
  await button(visitor, "Visit").click();
  await expect(visitor).toContainText("404 Not Found");

  await page.reload();
  await button(page, "Try the simulator").click();
  await openPanel(page, "HTTP server");
  await expect(page.getByLabel("Answer automatically")).not.toBeChecked();
  await button(page, "Open /*").click();
  await expect(field(reply, "Body")).toHaveValue("words by hand");
});
