import { COMMANDS, type CommandName, type EventFields, type EventName, event } from "../protocol/messages.ts";
import type { Board } from "./board.ts";
import { AccessPoint } from "./classes/access-point.ts";
import { Certificates } from "./classes/certificates.ts";
import { Config } from "./classes/config.ts";
import { Endpoints } from "./classes/endpoints.ts";
import { Ip } from "./classes/ip.ts";
import { PersistentStore } from "./classes/persistent-store.ts";
import { Radio } from "./classes/radio.ts";
import { Scanner } from "./classes/scanner.ts";
import { Station } from "./classes/station.ts";
import { System } from "./classes/system.ts";
import { utilCommands } from "./classes/util.ts";
import type { Handlers } from "./handlers.ts";
import { runScript } from "./script.ts";

/** The WF121 numbers its classes from here on differently, and has no class 13. */
const WF121_LAST_SHARED_CLASS = 9;

/** One run of the firmware. A reset makes a new one, so all that it holds is RAM. */
export class Firmware {
  readonly board: Board;
  readonly store: PersistentStore;
  readonly config: Config;
  readonly radio: Radio;
  readonly scanner: Scanner;
  readonly station: Station;
  readonly accessPoint: AccessPoint;
  readonly ip: Ip;
  readonly endpoints: Endpoints;
  readonly certificates: Certificates;
  readonly system: System;
  readonly commands: Handlers;

  constructor(board: Board) {
    this.board = board;
    this.store = new PersistentStore(this);
    this.config = new Config(this);
    this.radio = new Radio(this);
    this.scanner = new Scanner(this);
    this.station = new Station(this);
    this.accessPoint = new AccessPoint(this);
    this.ip = new Ip(this);
    this.endpoints = new Endpoints(this);
    this.certificates = new Certificates(this);
    this.system = new System(this);
    this.commands = {
      ...this.store.commands,
      ...this.config.commands,
      ...this.radio.commands,
      ...this.scanner.commands,
      ...this.station.commands,
      ...this.accessPoint.commands,
      ...this.ip.commands,
      ...this.endpoints.commands,
      ...this.certificates.commands,
      ...this.system.commands,
      ...utilCommands,
    };
    this.followFaults = runScript(this);
  }

  /** Starts whatever the faults that are now switched on ask of the module's script. */
  readonly followFaults: () => void;

  get hasSdk12(): boolean {
    return this.board.model === "WGM110" && this.board.flash.version.minor >= 2;
  }

  knows(name: CommandName): boolean {
    const declared = COMMANDS[name];
    if (this.board.model === "WF121" && declared.classId > WF121_LAST_SHARED_CLASS) return false;
    return this.hasSdk12 || !("since" in declared);
  }

  emit<Name extends EventName>(name: Name, fields: EventFields<Name>): void {
    this.board.emit(event(name, fields));
  }
}
