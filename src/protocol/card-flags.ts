export const FILE_MODE = { read: 0x01, write: 0x02, create: 0x08 } as const;
export const FILE_ATTRIBUTE = { readOnly: 0x01, hidden: 0x02, system: 0x04, folder: 0x10 } as const;
/** The attributes that `sdhc_fchmode` sets. */
export const SETTABLE_ATTRIBUTES = 0x07;
export const CARD_OPERATION = { detect: 0, read: 1, write: 2, list: 3 } as const;
/** Stands for the handle of a file that is listed, and not open. */
export const NO_HANDLE = 255;
export const OPEN_FILE_LIMIT = 10;
export const CARD_BLOCK = 512;
export const CARD_PATH_LIMIT = 254;

/** Whether FAT takes this as the name of one file or folder. */
export function isFatName(name: string): boolean {
  return name !== "" && !/[\p{Cc}"*/:<>?\\|]|[. ]$/u.test(name);
}
