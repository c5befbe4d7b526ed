import type { Event } from "../../protocol/messages.ts";
import type { Board } from "../board.ts";
import type { Handlers } from "../handlers.ts";
import type { SharedFirmware } from "./shared-firmware.ts";

/** One subject of the firmware: its state in RAM, and the commands that work on it. */
export abstract class Part {
  protected readonly firmware: SharedFirmware;
  protected readonly board: Board;
  abstract readonly commands: Handlers;

  constructor(firmware: SharedFirmware) {
    this.firmware = firmware;
    this.board = firmware.board;
  }

  /** The boot event has just been sent. The run that a new simulator starts with has none. */
  booted?(): void;
  /** An event has reached the script's endpoint. */
  heard?(event: Event): void;
  /** The network has become usable, or has ceased to be. */
  interfaceChanged?(isUp: boolean): void;
  /** The faults have changed, or the firmware has started with them. */
  followFaults?(): void;
}
