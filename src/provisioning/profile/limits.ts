import { MIB } from "../../protocol/units.ts";

export const PROFILE_LIMIT = 4 * MIB;
export const DEPTH_LIMIT = 32;
