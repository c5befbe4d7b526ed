import { resolveObjectURL } from "node:buffer";
import { Window } from "happy-dom";
import { FRAME_MS } from "./clock.ts";
import { fetch } from "./network.ts";
import { Worker } from "./workers.ts";

export const SITE = "http://127.0.0.1/";
/** The height of the traffic list in a window of 1280 by 860. Nothing else reads its own height. */
const LIST_HEIGHT = 176;
const INLINE = /^(A|ABBR|B|CODE|EM|I|KBD|LABEL|MARK|SMALL|SPAN|STRONG|TIME|svg|tspan)$/;
/** Node's events are not the window's. Its files, URLs and signals stay, because messages must be able to carry them. */
const SHADOWED = ["Event", "CustomEvent", "EventTarget", "BroadcastChannel", "fetch", "navigator"];
const SETTINGS = { disableErrorCapturing: true, disableComputedStyleRendering: true };
const NODE_GLOBALS = new Set(Object.getOwnPropertyNames(globalThis));

export function isUndisplayed(element) {
  const { tagName, parentElement } = element;
  if (element.hasAttribute("hidden") || (tagName === "DIALOG" && !element.open)) return true;
  return parentElement?.tagName === "DETAILS" && !parentElement.open && tagName !== "SUMMARY";
}

/** There is no style sheet. Roles and names depend only on what is hidden, and on what starts a new line. */
function getComputedStyle(element) {
  const isInBox = /(^| )(inline-)?(flex|grid)( |$)/.test(element.parentElement?.getAttribute("class"));
  const display = isUndisplayed(element) ? "none" : INLINE.test(element.tagName) && !isInBox ? "inline" : "block";
  const known = { display, visibility: "visible", content: "none", getPropertyValue: (name) => known[name] ?? "" };
  return new Proxy(known, { get: (_, name) => known[name] ?? "" });
}

/** Web Locks for one tab. No test here has two that wait for each other. */
function locks() {
  const held = new Set();
  return {
    query: async () => ({ held: [...held].map((name) => ({ name })) }),
    async request(name, ...rest) {
      const work = rest.pop();
      if (rest[0]?.ifAvailable && held.has(name)) return work(null);
      held.add(name);
      try {
        return await work({ name });
      } finally {
        held.delete(name);
      }
    },
  };
}

/** A new, empty window, whose members become the globals. */
export function openWindow(url, { serial, downloads }) {
  const window = new Window({ url, width: 1280, height: 860, console, settings: SETTINGS });
  Object.assign(window, {
    isSecureContext: true,
    Worker,
    fetch,
    // There is no other tab.
    BroadcastChannel: class {
      postMessage() {}
    },
    getComputedStyle,
    requestAnimationFrame: (draw) => setTimeout(draw, FRAME_MS),
    cancelAnimationFrame: clearTimeout,
  });
  for (const [name, value] of Object.entries({
    serial,
    locks: locks(),
    wakeLock: { request: async () => ({ release() {} }) },
  }))
    Object.defineProperty(window.navigator, name, { value, configurable: true });
  for (const name of ["clientHeight", "offsetHeight"])
    Object.defineProperty(window.HTMLElement.prototype, name, { value: LIST_HEIGHT, configurable: true });
  window.HTMLAnchorElement.prototype.click = function () {
    downloads.push([this.download, resolveObjectURL(this.href)]);
  };
  for (let owner = window; owner !== Object.prototype; owner = Object.getPrototypeOf(owner)) {
    for (const name of Object.getOwnPropertyNames(owner)) {
      if (NODE_GLOBALS.has(name) && !SHADOWED.includes(name)) continue;
      Object.defineProperty(globalThis, name, { get: () => window[name], configurable: true });
    }
  }
  return window;
}
