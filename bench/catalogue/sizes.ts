import { randomInt } from "node:crypto";

/** Every input is made in these two sizes. */
export const SCALES = [1, 10];

/** The inputs are new in each run, so that nothing can be tuned to them. */
export const SEED = Number(process.env.WGM_SEED ?? randomInt(1e6));

/** What the small input holds. */
export const SMALL = {
  frames: 20_000,
  rows: 10_000,
  workbookRows: 3000,
  units: 200,
  scriptLines: 2000,
  scenarioSteps: 100,
  certificateFileEntries: 40,
  bytes: 30_000,
  cardFiles: 40,
  cardEntries: 400,
  networks: 4,
  storedKeys: 10,
  storedCertificates: 1,
};

export const sizesAt = (scale) => Object.fromEntries(Object.entries(SMALL).map(([name, size]) => [name, size * scale]));

/** `WGM_ONLY=sd` times only what has `sd` in its name. */
export const isWanted = (name) => new RegExp(process.env.WGM_ONLY ?? "").test(name);
