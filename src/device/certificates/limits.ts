import { MIB } from "../../protocol/units.ts";

export const FILE_LIMIT = 4 * MIB;
export const FILE_KIND = "A certificate or key file";
/** A transfer announces its size in 16 bits. */
export const ITEM_LIMIT = 0xffff;
export const PASSWORD_LIMIT = 64;
export const SUBJECT_LIMIT = 255;

export const KEYS_ARE_LOST = "The module keeps private keys in RAM only. Add the key again after every reset.";
