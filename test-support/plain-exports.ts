/** It runs as the last line of a module. V8 gives an object its quickest form once it has served as a prototype. */
function settle(exports) {
  for (const name of Object.keys(exports))
    Object.defineProperty(exports, name, { value: exports[name], writable: true });
  for (const _ in Object.create(exports)) break;
}

/**
 * Vite's module runner makes each export a getter, which every use of an import then calls. That takes a seventh of
 * the time of a test on the simulator. Once a module has run, its constants cannot change, and so become plain values.
 */
export const plainExports = {
  name: "plain-exports",
  transform(code, id) {
    if (!/(?<!\.test)\.tsx?$/.test(id) || /^export (let|var) /m.test(code)) return undefined;
    return { code: `${code}\n;(${settle})(__vite_ssr_exports__);`, map: null };
  },
};
