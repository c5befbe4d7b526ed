import assert from "node:assert";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { basename, dirname, join, relative } from "node:path";
import { getByLabelSelector, getByPlaceholderSelector, getByRoleSelector, getByTextSelector, Ivya } from "ivya";
import { getAriaDisabled } from "ivya/utils";
import { FRAME_MS, pass, until } from "./clock.ts";
import { isUndisplayed } from "./window.ts";

/** Playwright's own selector engine, as a library. */
const ivya = Ivya.create({ browser: "webkit" });

export const isShown = (element) => !element || (!isUndisplayed(element) && isShown(element.parentElement));
export const topDialog = () => [...document.querySelectorAll("dialog[open]")].at(-1);
export const isDisabled = (element) => element.disabled || getAriaDisabled(element);

const isUsable = (element) => isShown(element) && !isDisabled(element);

function filesOf(given) {
  if (typeof given !== "string") return [new File([given.buffer], given.name, { type: given.mimeType })];
  if (!statSync(given).isDirectory()) return [new File([readFileSync(given)], basename(given))];
  return readdirSync(given, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map(({ parentPath, name }) => join(parentPath, name))
    .map((path) => Object.assign(filesOf(path)[0], { webkitRelativePath: relative(dirname(given), path) }));
}

/** React notices only a value that was set past its own setter. */
function enterValue(field, value) {
  Reflect.set(Object.getPrototypeOf(field), "value", value, field);
  for (const type of ["input", "change"]) field.dispatchEvent(new Event(type, { bubbles: true }));
}

/** The part of Playwright's locators that the panels' tests use. Each action waits on the fake clock until a user could do it. */
export class Locator {
  #page;
  #name;
  #find;

  constructor(page, name, find) {
    this.#page = page ?? this;
    this.#name = name;
    this.#find = find;
  }

  toString() {
    return this.#name;
  }

  /** The elements that fit just now. */
  now() {
    return this.#find();
  }

  only() {
    const found = this.now();
    if (found.length === 1) return found[0];
    throw new Error(`${found.length} elements fit ${this}. ${found.map(({ textContent }) => textContent).join(" | ")}`);
  }

  #then(name, narrow) {
    return new Locator(this.#page, `${this} >> ${name}`, () => narrow(this.now()));
  }

  locator(selector, options) {
    if (options) return this.locator(selector).filter(options);
    const parsed = ivya.parseSelector(selector);
    return this.#then(selector, (roots) => [...new Set(roots.flatMap((root) => ivya.querySelectorAll(parsed, root)))]);
  }

  getByRole = (role, options) => this.locator(getByRoleSelector(role, options));
  getByLabel = (text, options) => this.locator(getByLabelSelector(text, options));
  getByText = (text, options) => this.locator(getByTextSelector(text, options));
  getByPlaceholder = (text, options) => this.locator(getByPlaceholderSelector(text, options));
  nth = (index) => this.#then(`nth=${index}`, (all) => (all.at(index) ? [all.at(index)] : []));
  first = () => this.nth(0);
  last = () => this.nth(-1);
  or = (other) => this.#then(`or ${other}`, (all) => [...new Set([...all, ...other.now()])]);
  and = (other) => this.#then(`and ${other}`, (all) => other.now().filter((each) => all.includes(each)));

  filter({ hasText, hasNotText, visible }) {
    if (visible) return this.#then("visible", (all) => all.filter(isShown));
    const engine = hasNotText ? "internal:has-not-text" : "internal:has-text";
    return this.locator(getByTextSelector(hasNotText ?? hasText).replace("internal:text", engine));
  }

  evaluate = async (work, input) => work(await until(() => this.only()), input);
  evaluateAll = async (work) => work(this.now());
  count = async () => this.now().length;
  allInnerTexts = () => this.evaluateAll((all) => all.map(({ textContent }) => textContent));
  textContent = () => this.evaluate(({ textContent }) => textContent);
  inputValue = () => this.evaluate(({ value }) => value);
  getAttribute = (name) => this.evaluate((element) => element.getAttribute(name));
  isVisible = async () => this.now().some(isShown);

  async #act(action, isReady = isUsable, timeout = undefined) {
    const element = await until(() => {
      const found = this.only();
      const dialog = topDialog();
      assert(!dialog || dialog.contains(found), `A dialog covers ${this}: ${dialog?.textContent}`);
      assert(isReady(found), `${this} is not ready for a user.`);
      return found;
    }, timeout);
    await action(element);
    await pass(FRAME_MS);
  }

  click({ modifiers: [held] = [], timeout } = {}) {
    const { user } = this.#page;
    async function click(element) {
      if (held) await user.keyboard(`{${held}>}`);
      await user.click(element);
      if (held) await user.keyboard(`{/${held}}`);
    }
    return this.#act(click, isUsable, timeout);
  }

  hover = () => this.#act((element) => this.#page.user.hover(element), isShown);
  check = () => this.#act((box) => box.checked || this.#page.user.click(box));
  uncheck = () => this.#act((box) => box.checked && this.#page.user.click(box));

  fill(text) {
    return this.#act(
      (field) => {
        field.focus();
        enterValue(field, text);
      },
      (field) => isUsable(field) && !field.readOnly,
    );
  }

  selectOption(wanted) {
    const optionIn = ({ options }) =>
      [...options].find(({ value, text }) => value === wanted || text === (wanted.label ?? wanted));
    return this.#act(
      (select) => enterValue(select, optionIn(select).value),
      (select) => isUsable(select) && optionIn(select),
    );
  }

  setInputFiles(given) {
    return this.#act((input) => {
      Object.defineProperty(input, "files", { value: [given].flat().flatMap(filesOf), configurable: true });
      input.dispatchEvent(new Event("change", { bubbles: true }));
    }, Boolean);
  }

  async press(key) {
    await this.#act((element) => element.focus(), isShown);
    await this.#page.keyboard.press(key);
  }

  async pressSequentially(text) {
    await this.#act((element) => element.focus(), isShown);
    await this.#page.keyboard.type(text);
  }
}
