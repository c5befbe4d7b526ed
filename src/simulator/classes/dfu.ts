import { RESULT } from "../../protocol/results.ts";
import { type Handlers, refuse } from "../handlers.ts";
import { Part } from "./part.ts";

/** Only the bootloader can write the flash. */
export class Dfu extends Part {
  readonly commands: Handlers = {
    dfu_flash_set_address: () => refuse(RESULT.wrong_state),
    dfu_flash_upload: () => refuse(RESULT.wrong_state),
    dfu_flash_upload_finish: () => refuse(RESULT.wrong_state),
  };
}
