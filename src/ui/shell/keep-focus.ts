/** Where the focus goes when the control that had it is gone. Never another control, which a second Enter would press. */
const REFUGES = "section, main";

export function focusMain(): void {
  focusOn(document.querySelector("main"));
}

function focusOn(element: HTMLElement | null | undefined): void {
  if (element?.matches(REFUGES) && !element.hasAttribute("tabindex")) element.tabIndex = -1;
  element?.focus({ preventScroll: true });
}

/** A browser drops the focus with the element that had it. This hands it to what opened the dialog, or to the card around. */
export function keepFocus(): () => void {
  const listening = new AbortController();
  let last: HTMLElement | undefined;
  /** The last element outside a dialog that had the focus, then the refuges around it. */
  let trail: HTMLElement[] = [];

  function onFocus({ target }: Event): void {
    if (!(target instanceof HTMLElement)) return;
    last = target;
    if (target.closest("dialog")) return;
    trail = [];
    for (let at: HTMLElement | null | undefined = target; at; at = at.parentElement?.closest(REFUGES)) trail.push(at);
  }

  const removals = new MutationObserver(() => {
    if (!last || last.isConnected || document.activeElement !== document.body) return;
    focusOn(trail.find((element) => element.isConnected) ?? document.querySelector("main"));
  });
  removals.observe(document.body, { childList: true, subtree: true });
  document.addEventListener("focusin", onFocus, listening);
  return () => {
    removals.disconnect();
    listening.abort();
  };
}
