import { readdirSync } from "node:fs";
import { join } from "node:path";
import { button, card, chooseFiles, download, enter, expect, joinNetwork } from "../../e2e/support/console.ts";
import { startUpdate } from "../../e2e/support/firmware.ts";
import { openView } from "../../e2e/support/station.ts";

const agree = (page, verb) => button(page.getByRole("dialog"), verb).click();
const shows = (scope, text) => expect(scope).toContainText(text);
const main = (page) => page.getByRole("main");

/**
 * What is done in each panel, step by step and in an order that the module allows. A step gets the page and the path of an input file.
 * A panel that is not listed is only opened.
 */
export const PANEL_WORK = {
  "Stored keys": {
    "save a backup": (page) => download(page, button(page, "Save a backup")),
    async "erase and restore"(page, at) {
      await button(page, "Erase all").click();
      await agree(page, "Erase");
      await expect(page.getByRole("table", { name: "Stored keys" }).locator("tr")).toHaveCount(2);
      await chooseFiles(page, "Choose or drop a backup", at("settings.json"));
      await button(card(page, "Compare and restore"), "Restore").click();
      await agree(page, "Restore");
      await shows(main(page), "Restored, and read back.");
    },
  },
  Certificates: {
    async "open a bundle"(page, at) {
      await chooseFiles(page, "Choose or drop certificates", at("bundle.pem"));
      await button(page, "Add to module").waitFor();
    },
  },
  "SD card": {
    download: (page) => download(page, button(page, "Download large.bin")),
    async upload(page, at) {
      await chooseFiles(page, /^Choose or drop/, at("data.bin"));
      await shows(main(page), "Uploaded /data.bin.");
    },
    async "open a full folder"(page) {
      await button(card(page, "Files"), "full").click();
      await shows(main(page), /\d+-\d+\.txt/);
    },
    async "upload many files"(page, at) {
      const names = readdirSync(at("many"));
      await chooseFiles(
        page,
        /^Choose or drop/,
        names.map((name) => at(join("many", name))),
      );
      await shows(main(page), "Uploaded /full/");
    },
  },
  "Site survey": {
    async survey(page) {
      await button(page, "Start").click();
      await shows(card(page, /^Networks over/), "Workshop");
      await button(page, "Stop").click();
    },
  },
  "Wi-Fi": {
    async scan(page) {
      await button(page, "Scan").click();
      await shows(card(page, "Networks"), "Neighbour");
    },
    join: (page) => joinNetwork(page, "Workshop", "gecko-demo"),
  },
  Network: {
    async "look up"(page) {
      await enter(card(page, "Look up a name"), "Name", "www.example.com");
      await shows(card(page, "Look up a name"), /\d+\.\d+\.\d+\.\d+/);
    },
  },
  Endpoints: {
    async "echo a file"(page, at) {
      const form = card(page, "Open an endpoint");
      await form.getByPlaceholder("An address or a name").fill("192.0.2.7");
      await enter(form, "Port", "7");
      await chooseFiles(page, "Choose or drop a file to send", at("data.bin"));
      await shows(main(page), "The module took all");
    },
  },
  GPIO: {
    async "read all"(page) {
      await button(page, "Read all pins").click();
      await button(page, "PF0: mode unknown; low").waitFor();
    },
  },
  Peripherals: {
    async "scan the bus"(page) {
      await button(page, "Scan the bus").click();
      await button(page, "0x48").waitFor();
    },
  },
  "Health check": {
    async check(page) {
      await button(page, "Check").click();
      await shows(card(page, "Findings"), /fault/);
    },
    async "preview a bundle"(page) {
      await button(page, "Preview the bundle").click();
      await page.getByLabel("state.json").waitFor({ state: "attached" });
    },
    async compare(page, at) {
      await chooseFiles(page, "Choose or drop a bundle to compare with", at("support.zip"));
      await page.getByRole("table", { name: "Comparison" }).waitFor();
    },
  },
  "Apply a change": {
    async apply(page, at) {
      await chooseFiles(page, "Choose or drop the file that you were sent", at("new-ca.json"));
      await page.getByLabel("Your name").fill("Ada");
      await button(page, "Apply the change").click();
      await shows(main(page), "The unit has the change.");
    },
  },
  Script: {
    async "open and check"(page, at) {
      await page.getByLabel("Script files").setInputFiles(at("main.bgs"));
      await shows(page.getByRole("textbox", { name: /^The text of/ }), "step0");
      await shows(card(page, "Check"), "0 errors");
    },
    async "run a scenario"(page, at) {
      await page.getByLabel("Scenario files").setInputFiles(at("scenario.yaml"));
      await button(card(page, "Scenario"), "Test").click();
      await shows(card(page, "Scenario"), "Passed: Waits");
    },
  },
  Firmware: {
    async update(page, at) {
      await chooseFiles(page, "Choose or drop a .dfu file", at("app.dfu"));
      await startUpdate(page);
      await shows(main(page), "The new firmware has booted");
    },
  },
};

const chooseRoster = (name) => async (page, at) => {
  await chooseFiles(page, "Choose or drop a roster", at(name));
  await shows(main(page), name);
  await shows(card(page, "Profile"), "Ready for");
};

export const STATION_WORK = {
  async "open Setup"(page, at) {
    await button(page, "Factory station").click();
    await openView(page, "Setup");
    await chooseFiles(page, "Choose or drop a profile", at("product.yaml"));
  },
  "take a roster": chooseRoster("units.csv"),
  "take a workbook": chooseRoster("orders.xlsx"),
};
