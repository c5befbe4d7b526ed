import { MIB } from "../../protocol/units.ts";

export const CAPTURE_LIMIT = 512 * MIB;
