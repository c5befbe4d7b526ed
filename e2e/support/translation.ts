/**
 * Runs in the page, and does what Chrome's translation does to it: each run of text nodes is swapped for one `<font>`
 * element, now and whenever new text appears. The words stay, so that a test can still find its way.
 */
export function imitateTranslation() {
  window.translated = new Set();
  function translate(root) {
    const walker = document.createTreeWalker(root, NodeFilter.SHOW_TEXT);
    const nodes = [];
    while (walker.nextNode()) nodes.push(walker.currentNode);
    for (const node of nodes) {
      const parent = node.parentElement;
      if (!parent?.translate || !node.data.trim() || parent.closest("font, script, style, textarea, code, svg"))
        continue;
      let text = node.data;
      for (let next = node.nextSibling; next instanceof Text; next = node.nextSibling) {
        text += next.data;
        next.remove();
      }
      const font = document.createElement("font");
      font.append(Object.assign(document.createElement("font"), { textContent: text }));
      parent.replaceChild(font, node);
      window.translated.add(text);
    }
  }
  const changed = new Set();
  const observer = new MutationObserver((records) => {
    const isDue = changed.size > 0;
    for (const { type, target, addedNodes } of records)
      for (const node of type === "characterData" ? [target] : addedNodes)
        changed.add(node instanceof Text ? node.parentNode : node);
    if (isDue) return;
    setTimeout(() => {
      for (const root of changed) if (root?.isConnected) translate(root);
      changed.clear();
    }, 10);
  });
  observer.observe(document.body, { childList: true, characterData: true, subtree: true });
  window.stopTranslating = () => observer.disconnect();
  translate(document.body);
}
