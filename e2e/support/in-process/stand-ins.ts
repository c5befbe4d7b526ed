// `e2e/panels/vitest.config.ts` puts this file in the place of four modules.
import { expose as exposeOn } from "comlink/dist/esm/comlink.mjs";

export * from "comlink/dist/esm/comlink.mjs";

/** What each worker's file has offered on the global scope, which all workers share here. */
export const served = [];
export const expose = (value, port) => (port ? exposeOn(value, port) : served.push(value));

/** There is no canvas, no sound card and no translation. */
export default class UPlot {
  setData() {}
  destroy() {}
}
export function sound() {}
export function surviveTranslation() {}
