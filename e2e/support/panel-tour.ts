import { Random } from "../../src/simulator/random.ts";
import { certificatePath } from "../../test-support/certificates.ts";
import { button, card, chooseFiles, enter, expect, joinNetwork, openPanel, topBar } from "./console.ts";
import { chooseImage } from "./firmware.ts";

/** What gives each panel something to show, in an order that the module allows. */
const WORK = {
  "Site survey": async (page) => {
    await button(page, "Start").click();
    await expect(card(page, /^Networks over/)).toContainText("Workshop");
    await button(page, "Stop").click();
  },
  "Access point": async (page, look) => {
    await page.getByLabel("Network name").fill("Bench");
    await enter(page, "Password", "bench-secret");
    await card(page, "On the air").waitFor();
    await openPanel(page, "Simulator");
    await button(page, "Let a client join").click();
    await openPanel(page, "Access point");
    await expect(page.getByRole("table", { name: "Clients" })).toBeVisible();
    await button(page, "Show the code").click();
    await look();
    await button(page, "Stop").click();
    await button(page.getByRole("dialog"), "Stop it").click();
    await expect(topBar(page)).toContainText("Not joined");
  },
  "Wi-Fi": async (page) => {
    await button(page, "Radio off").click();
    await button(page, "Scan").click();
    await expect(card(page, "Networks")).toContainText("Workshop");
    await joinNetwork(page, "Workshop", "gecko-demo");
    await button(page, "Follow").click();
    for (const fold of await page.getByRole("main").getByRole("button", { expanded: false }).elementHandles())
      await fold.click();
    await expect(card(page, "Signal over time")).toContainText("readings");
  },
  Firmware: async (page) => {
    await chooseImage(page, new Random(2).bytes(8000));
    await expect(button(page, "Update the firmware")).toBeEnabled();
  },
  Certificates: async (page) => {
    const choose = (name) => chooseFiles(page, "Choose or drop certificates", certificatePath(name));
    await choose("ca.der");
    await button(page, "Add to module").click();
    await expect(card(page, "Flash")).toContainText("Example Root");
    await choose("ec.pem");
    await expect(button(page, "Add to module")).toBeEnabled();
  },
  Network: async (page) => {
    await enter(card(page, "Look up a name"), "Name", "www.example.com");
    await enter(page, "Group", "239.255.255.250");
    await enter(page, "mDNS name", "bench");
    await expect(card(page, "mDNS")).toContainText("Running");
    await enter(page, "Instance name", "Bench sensor");
    await expect(card(page, "DNS-SD services")).toContainText("Bench sensor Running");
  },
  Endpoints: async (page) => {
    await button(page, "Connect to the echo peer").click();
    await expect(card(page, "In use")).toContainText(/4 TCP.*open/);
    await enter(page, "Data to send", "Hello");
    await expect(page.getByRole("log")).toContainText("got");
  },
  "HTTP server": async (page) => {
    await button(page, "Switch on").click();
    await button(card(page, "Paths"), "Add").click();
    await expect(card(page, "Paths").getByRole("table")).toBeVisible();
    await button(page, "Arm for the next request").click();
    await button(page, "Visit").click();
    await expect(card(page, "Simulated web visitor")).toContainText("200 OK");
  },
  GPIO: async (page) => {
    await button(page, "Read all pins").click();
    await expect(button(page, "PF0: mode unknown; low")).toBeVisible();
  },
  Peripherals: async (page) => {
    await button(card(page, "ADC"), "Sample").click();
    await button(page, "Scan the bus").click();
    await button(card(page, "PWM"), "Start").click();
    await button(page, "Set from host").click();
    await expect(button(page, "0x48")).toBeVisible();
    await button(card(page, "ADC"), "Stop").click();
  },
  "SD card": (page) => expect(card(page, "Files")).toContainText("README.TXT"),
  "Health check": async (page) => {
    await button(page, "Check").click();
    await expect(card(page, "Findings")).toContainText("No fault was found");
    await button(page, "Preview the bundle").click();
    await expect(page.getByLabel("state.json")).toBeAttached();
  },
};

export async function panelTitles(page) {
  await expect(page.getByRole("navigation").getByRole("link").first()).toBeVisible();
  return (await page.getByRole("navigation").getByRole("link").allInnerTexts()).map((title) => title.trim());
}

/** Uses every panel in the navigation of a connected simulator, and calls `look` on each once it has something to show. */
export async function tourPanels(page, look) {
  for (const title of new Set([...Object.keys(WORK), ...(await panelTitles(page))])) {
    let looked;
    const lookOnce = () => (looked ??= look(title));
    await openPanel(page, title);
    await WORK[title]?.(page, lookOnce);
    await lookOnce();
  }
}
