import { getElementAccessibleDescription, getElementAccessibleName } from "ivya/utils";
import { expect as expectNow } from "vitest";
import { until } from "./clock.ts";
import { isDisabled, isShown, Locator } from "./locator.ts";

const tidy = (text) => text.trim().replace(/\s+/g, " ");
const isWhole = (text, wanted) => (wanted.test ? wanted.test(text) : tidy(text) === tidy(wanted));
const hasPart = (text, wanted) => (wanted.test ? wanted.test(text) : tidy(text).includes(tidy(wanted)));
const textsOf = (locator) => locator.now().map(({ textContent }) => textContent);

/** Each of `wanted` is in one of the texts, in this order. */
function hasParts(texts, wanted) {
  return (
    texts.reduce((found, text) => found + (found < wanted.length && hasPart(text, wanted[found])), 0) === wanted.length
  );
}

const areWhole = (texts, wanted) =>
  texts.length === wanted.length && texts.every((text, at) => isWhole(text, wanted[at]));
const ofText = (fits, fitAll) => (locator, wanted) =>
  Array.isArray(wanted) ? [textsOf(locator), fitAll] : [locator.only().textContent, fits];
const of =
  (read, fits = Boolean) =>
  (locator) => [read(locator.only()), fits];
const isVisible = (locator) => locator.now().length > 0 && isShown(locator.only());

/** Playwright's matchers. Each gives what it has read, and the function that compares that with what is wanted. */
const MATCHERS = {
  toContainText: ofText(hasPart, hasParts),
  toHaveText: ofText(isWhole, areWhole),
  toHaveCount: (locator) => [locator.now().length, Object.is],
  toBeVisible: (locator) => [isVisible(locator), Boolean],
  toBeHidden: (locator) => [!isVisible(locator), Boolean],
  toBeEnabled: of((element) => !isDisabled(element)),
  toBeDisabled: of(isDisabled),
  toBeChecked: of(({ checked }) => checked),
  toBeFocused: of((element) => element === document.activeElement),
  toHaveValue: of(
    ({ value }) => value,
    (value, wanted) => (wanted.test ? wanted.test(value) : value === wanted),
  ),
  toHaveClass: of(({ className }) => className, isWhole),
  toHaveAccessibleName: of((element) => getElementAccessibleName(element, false), isWhole),
  toHaveAccessibleDescription: of((element) => getElementAccessibleDescription(element, false), isWhole),
  toHaveAttribute: (locator, name, wanted) => [locator.only().getAttribute(name), (value) => value === wanted],
  toHaveURL: () => [location.href, isWhole],
  toHaveTitle: () => [document.title, isWhole],
};

/** An object whose every method tries `assert` with its name and arguments until that passes. `not` gives its opposite. */
function retrying(assert, timeout, isNot = false) {
  const method =
    (name) =>
    (...args) =>
      until(() => assert(name, args, isNot), args.at(-1)?.timeout ?? timeout);
  return new Proxy({}, { get: (_, name) => (name === "not" ? retrying(assert, timeout, true) : method(name)) });
}

export function expect(subject, message) {
  if (!(subject instanceof Locator)) return expectNow(subject, message);
  return retrying((name, args, isNot) => {
    const [found, fits] = MATCHERS[name](subject, ...args);
    if (fits(found, args[0]) !== isNot) return;
    throw new Error(
      `${subject}: expected ${isNot ? "not " : ""}${name}(${args[0] ?? ""}), and found ${JSON.stringify(found)}`,
    );
  });
}

Object.assign(expect, {
  not: expectNow.not,
  stringContaining: expectNow.stringContaining,
  stringMatching: expectNow.stringMatching,
  poll: (read, { message, timeout } = {}) =>
    retrying(async (name, args, isNot) => {
      const assertion = expectNow(await read(), message);
      (isNot ? assertion.not : assertion)[name](...args);
    }, timeout),
});
