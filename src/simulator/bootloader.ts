import { concat } from "../protocol/bytes.ts";
import { RESULT } from "../protocol/results.ts";
import type { Board } from "./board.ts";
import { type Handlers, refuse, syntaxError } from "./handlers.ts";
import { installImage } from "./image.ts";
import type { Timers } from "./timers.ts";

const PAUSE_LIMIT_MS = 3500;
const FLASH_SIZE = 16 * 1024 * 1024;

/** One run of the bootloader. It knows class 0, and says nothing at all to any other command. */
export class Bootloader {
  readonly #board: Board;
  readonly #pause: Timers;
  /** Chunks carry no address, so each goes behind the last, even one that is sent twice. */
  #upload: { chunks: Uint8Array[]; size: number } | undefined;

  readonly commands: Handlers = {
    dfu_reset: ({ dfu }) => this.#board.reset(dfu ? "bootloader" : "firmware"),
    dfu_flash_set_address: () => {
      this.#board.flash.bootable = false;
      this.#upload = { chunks: [], size: 0 };
      this.#watchPause();
    },
    dfu_flash_upload: ({ data }) => {
      const upload = this.#upload ?? refuse(RESULT.wrong_state);
      if (upload.size + data.length > FLASH_SIZE) refuse(RESULT.overflow);
      upload.chunks.push(data);
      upload.size += data.length;
      this.#watchPause();
    },
    dfu_flash_upload_finish: () => {
      if (!this.#upload?.size) refuse(RESULT.wrong_state);
      this.#pause.stop();
      installImage(this.#board, concat(this.#upload.chunks));
      this.#upload = undefined;
    },
  };

  constructor(board: Board) {
    this.#board = board;
    this.#pause = board.realTimers();
  }

  #watchPause(): void {
    this.#pause.stop();
    this.#pause.after(PAUSE_LIMIT_MS, () => {
      this.#board.emit(syntaxError(RESULT.timeout));
      this.#board.reset();
    });
  }
}
