import {
  COMMANDS,
  type CommandName,
  type Event,
  type EventFields,
  type EventName,
  event,
} from "../protocol/messages.ts";
import { firstSdkWith, isOlder, sdkOf } from "../protocol/sdk.ts";
import type { Board } from "./board.ts";
import { AccessPoint } from "./classes/access-point.ts";
import { Certificates } from "./classes/certificates.ts";
import { Config } from "./classes/config.ts";
import { Dfu } from "./classes/dfu.ts";
import { Endpoints } from "./classes/endpoints.ts";
import { Hardware } from "./classes/hardware.ts";
import { HttpServer } from "./classes/http-server.ts";
import { Ip } from "./classes/ip.ts";
import { Names } from "./classes/names.ts";
import type { Part } from "./classes/part.ts";
import { PersistentStore } from "./classes/persistent-store.ts";
import { Radio } from "./classes/radio.ts";
import { Scanner } from "./classes/scanner.ts";
import { Script } from "./classes/script.ts";
import { ScriptEndpoint } from "./classes/script-endpoint.ts";
import { SdCard } from "./classes/sd-card.ts";
import type { SharedFirmware } from "./classes/shared-firmware.ts";
import { Station } from "./classes/station.ts";
import { System } from "./classes/system.ts";
import { utilCommands } from "./classes/util.ts";
import { WifiExtras } from "./classes/wifi-extras.ts";
import type { Handlers } from "./handlers.ts";

/** The WF121 numbers its classes from here on differently, and has no class 13. */
const WF121_LAST_SHARED_CLASS = 9;

/** One run of the firmware. A reset makes a new one, so all that it holds is RAM. */
export class Firmware implements SharedFirmware {
  readonly board: Board;
  readonly store: PersistentStore;
  readonly config: Config;
  readonly radio: Radio;
  readonly scanner: Scanner;
  readonly station: Station;
  readonly accessPoint: AccessPoint;
  readonly wifiExtras: WifiExtras;
  readonly ip: Ip;
  readonly names: Names;
  readonly endpoints: Endpoints;
  readonly httpServer: HttpServer;
  readonly certificates: Certificates;
  readonly hardware: Hardware;
  readonly sdCard: SdCard;
  readonly system: System;
  readonly script: ScriptEndpoint;
  /** Without a prototype it is a hash table from the start, which is quicker to fill at each boot. */
  readonly commands: Handlers = Object.assign(Object.create(null), utilCommands);
  readonly #parts: Part[] = [];

  constructor(board: Board) {
    this.board = board;
    this.store = this.#add(PersistentStore);
    this.config = this.#add(Config);
    this.radio = this.#add(Radio);
    this.scanner = this.#add(Scanner);
    this.station = this.#add(Station);
    this.accessPoint = this.#add(AccessPoint);
    this.wifiExtras = this.#add(WifiExtras);
    this.ip = this.#add(Ip);
    this.names = this.#add(Names);
    this.endpoints = this.#add(Endpoints);
    this.httpServer = this.#add(HttpServer);
    this.certificates = this.#add(Certificates);
    this.hardware = this.#add(Hardware);
    this.sdCard = this.#add(SdCard);
    this.system = this.#add(System);
    this.#add(Dfu);
    this.#add(Script);
    this.script = this.#add(ScriptEndpoint);
  }

  get hasSdk12(): boolean {
    return this.board.model === "WGM110" && this.board.flash.version.minor >= 2;
  }

  knows(name: CommandName): boolean {
    const { model, flash } = this.board;
    if (model === "WF121") return COMMANDS[name].classId <= WF121_LAST_SHARED_CLASS && firstSdkWith(name) !== "1.2";
    return !isOlder(sdkOf(flash.version), firstSdkWith(name));
  }

  emit<Name extends EventName>(name: Name, fields: EventFields<Name>): void {
    const raised = event(name, fields);
    this.board.emit(raised);
    this.tellScript(raised);
  }

  /** What is raised while the script's endpoint is inactive is lost to it. */
  tellScript(raised: Event): void {
    if (this.endpoints.scriptIsActive) for (const part of this.#parts) part.heard?.(raised);
  }

  announce(): void {
    this.system.announce();
    for (const part of this.#parts) part.booted?.();
  }

  interfaceChanged(isUp: boolean): void {
    for (const part of this.#parts) part.interfaceChanged?.(isUp);
  }

  followFaults(): void {
    for (const part of this.#parts) part.followFaults?.();
  }

  #add<Kind extends Part>(Kind: new (firmware: SharedFirmware) => Kind): Kind {
    const part = new Kind(this);
    this.#parts.push(part);
    Object.assign(this.commands, part.commands);
    return part;
  }
}
