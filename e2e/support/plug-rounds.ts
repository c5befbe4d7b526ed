import { utf8 } from "../../src/protocol/text.ts";
import { Random } from "../../src/simulator/random.ts";
import { beyondAsking } from "../../test-support/usb-module.ts";
import { button, card, expect, openPanel, SLOW, test, topBar } from "./console.ts";
import { chooseImage, startUpdate } from "./firmware.ts";
import { threeUsbModules } from "./usb-modules.ts";

const ASKS = "more than one port could be meant";
const BOOTED = "The new firmware has booted";

/** One user at a desk with three identical modules. Between any two steps the neighbours come and go. */
class Desk {
  asked = 0;
  #page;
  #modules;
  #random;
  #chosen;
  #images = 0;

  constructor(page, modules, seed) {
    this.#page = page;
    this.#modules = modules;
    this.#random = new Random(seed);
  }

  #any(choices) {
    return choices[this.#random.between(0, choices.length - 1)];
  }

  shuffled(items) {
    const left = [...items];
    return items.map(() => left.splice(left.indexOf(this.#any(left)), 1)[0]);
  }

  get #neighbours() {
    return this.#modules.filter((module) => module !== this.#chosen);
  }

  async #stir(times = 2) {
    for (let time = 0; time < times; time++) {
      const module = this.#any(this.#neighbours);
      await this.#any([
        () => module.unplug(),
        () => module.reset(),
        () => module.replug({ wiped: false }),
        () => module.replug({ wiped: true }),
      ])();
    }
  }

  async #connect() {
    await this.#chosen.choose(button(this.#page, "Connect"));
    await expect(topBar(this.#page)).toContainText(new RegExp(`${this.#chosen.mac}.*Connected`));
  }

  /** Gives whether it succeeded. The only other outcome allowed is that the console asks. */
  async #update(image) {
    const page = this.#page;
    await openPanel(page, "Firmware");
    await chooseImage(page, image);
    await expect(card(page, "Update")).toContainText("back them up first");
    await startUpdate(page);
    await expect(card(page, "Update").getByRole("alert").or(page.getByText(BOOTED))).toBeVisible(SLOW);
    const outcome = await card(page, "Update").textContent();
    expect(outcome).toMatch(new RegExp(`${BOOTED}|${ASKS}`));
    return outcome.includes(BOOTED);
  }

  /** Updates while the neighbours go on, and answers the console if it asks. */
  async #updateAmongTwins(image) {
    const [page, chosen] = [this.#page, this.#chosen];
    await this.#stir();
    chosen.whileAway = () => this.#stir(1);
    const isDone = await this.#update(image).finally(() => {
      chosen.whileAway = async () => {};
    });
    if (isDone) return;
    this.asked++;
    await chosen.choose(button(page, "Choose its port"));
    if (chosen.simulator.firmware) return;
    await expect(button(page, "Connect")).toBeVisible();
    await button(page, "Recover its firmware").click();
    expect(await this.#update(image)).toBe(true);
  }

  async update() {
    await this.#connect();
  }

  async recovery() {
    await this.#chosen.replug({ wiped: true });
    await this.#chosen.choose(button(this.#page, "Connect"));
    await expect(button(this.#page, "Recover its firmware")).toBeVisible();
    await this.#stir();
    await button(this.#page, "Recover its firmware").click();
  }

  async restart() {
    const page = this.#page;
    await this.#connect();
    await expect.poll(() => page.workers().length).toBe(1);
    await page.workers()[0].evaluate(() => void setTimeout(() => reportError(new Error("out of luck")), 50));
    await expect(button(page, "Restart the worker")).toBeVisible();
    await this.#any([() => this.#chosen.replug(), () => this.#chosen.reset(), () => {}])();
    await this.#stir();
    await button(page, "Restart the worker").click();
    await expect(topBar(page)).toContainText(new RegExp(`${this.#chosen.mac}.*Connected`));
  }

  /** Chooses a module, reaches it in the given way, updates it, and judges by what the three modules took in. */
  async round(way) {
    const chosen = this.#any(this.#modules);
    const image = utf8(`wgm-sim 1.2 build ${++this.#images}\n`.padEnd(1024, "x"));
    this.#chosen = chosen;
    await chosen.replug({ wiped: false });
    await this.#stir();
    for (const { heard } of this.#modules) heard.length = 0;
    try {
      await this[way]();
      await this.#updateAmongTwins(image);
    } finally {
      for (const { heard, mac } of this.#neighbours) expect.soft(beyondAsking(heard), `sent to ${mac}`).toEqual([]);
    }
    expect(chosen.simulator.flash).toMatchObject({ image, bootable: true });
    await expect(topBar(this.#page)).toContainText(new RegExp(`${chosen.mac}.*Connected`));
    await button(topBar(this.#page), "Disconnect").click();
  }
}

/** Goes through an update, a recovery and a worker restart, `laps` times, in an order that the seed decides. */
export async function plugRounds(overSerial, seed, laps) {
  const { page, modules } = await threeUsbModules(overSerial);
  const desk = new Desk(page, modules, seed);
  try {
    for (let lap = 1; lap <= laps; lap++) {
      for (const way of desk.shuffled(["update", "recovery", "restart"]))
        await test.step(`${way} ${lap}`, () => desk.round(way));
    }
  } finally {
    for (const module of modules) await module.unplug();
  }
  return { rounds: 3 * laps, asked: desk.asked };
}
