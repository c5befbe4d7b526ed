import { readFileSync } from "node:fs";
import { resolve } from "node:path";

export const FIXTURE_PASSWORD = "fixture-secret";
export const certificatePath = (name) => resolve("fixtures/certificates", name);
export const certificateFile = (name) => new Uint8Array(readFileSync(certificatePath(name)));
