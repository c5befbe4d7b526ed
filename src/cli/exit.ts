export const EXIT = { done: 0, failed: 1, usage: 2, noModule: 3 } as const;

/** Aborts at the first Ctrl-C or termination, so that the work can end tidily. A second one ends the process. */
export function interruption(): AbortSignal {
  const controller = new AbortController();
  for (const name of ["SIGINT", "SIGTERM"]) process.once(name, () => controller.abort());
  return controller.signal;
}
