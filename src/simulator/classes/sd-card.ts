import { chunksOf, concat } from "../../protocol/bytes.ts";
import {
  CARD_BLOCK,
  CARD_OPERATION,
  FILE_ATTRIBUTE,
  FILE_MODE,
  NO_HANDLE,
  OPEN_FILE_LIMIT,
  SETTABLE_ATTRIBUTES,
} from "../../protocol/card-flags.ts";
import { RESULT } from "../../protocol/results.ts";
import { utf8 } from "../../protocol/text.ts";
import { type Handlers, refuse } from "../handlers.ts";
import { bytesUsed, type CardNode, cardFile, cardFolder } from "../world/card.ts";
import { CardVolume, descendants, isFolder, pathOf } from "./card-volume.ts";
import { Part } from "./part.ts";

/** Estimates, in ms: finding the card at boot, and one block or folder entry. */
const DETECT_MS = 200;
const STEP_MS = 2;
const decoder = new TextDecoder();

interface OpenFile {
  node: CardNode;
  mode: number;
  position: number;
}

export class SdCard extends Part {
  readonly #card = this.board.world.card;
  readonly #volume = new CardVolume(this.#card.root);
  readonly #timers = this.board.timers();
  readonly #open = new Map<number, OpenFile>();
  /** The card is looked for only at boot. */
  #mounted = this.#card.inserted && !this.board.faults.has("no-card");
  #busy = false;

  readonly commands: Handlers = {
    sdhc_fopen: ({ mode, fname }) => this.#openFile(mode, this.#textOf(fname)),
    sdhc_fclose: ({ fhandle }) => {
      if (this.#busy) refuse(RESULT.wrong_state);
      if (!this.#open.delete(fhandle)) refuse(RESULT.sdhc_not_opened);
      this.#needCard();
    },
    sdhc_fdir: ({ mode, path }) => {
      if (mode > 1) refuse(RESULT.invalid_param);
      const folder = this.#volume.folderAt(this.#volume.walk(this.#textOf(path)));
      const entries = [...descendants(folder, mode === 1)];
      this.#work(NO_HANDLE, CARD_OPERATION.list, entries, ([name, node]) => this.#describe(NO_HANDLE, node, name));
    },
    sdhc_fread: ({ fhandle, fsize }) => {
      const file = this.#fileOf(fhandle, FILE_MODE.read);
      const { node } = file;
      if (node.pieces.length !== 1) node.pieces = [concat(node.pieces)];
      const start = fsize === 0 ? 0 : file.position;
      file.position = fsize === 0 ? node.size : Math.min(node.size, start + fsize);
      const blocks = [...chunksOf((node.pieces[0] as Uint8Array).subarray(start, file.position), CARD_BLOCK)];
      this.#work(fhandle, CARD_OPERATION.read, blocks, (data) => this.firmware.emit("sdhc_fdata", { fhandle, data }));
    },
    sdhc_fwrite: ({ fhandle, fdata }) => {
      const { node } = this.#fileOf(fhandle, FILE_MODE.write);
      const fits = bytesUsed(this.#card.root) + fdata.length <= this.#card.capacity;
      const append = (piece: Uint8Array): void => {
        node.pieces.push(piece);
        node.size += piece.length;
      };
      this.#work(fhandle, CARD_OPERATION.write, fits ? [fdata.slice()] : [], append, fits ? 0 : RESULT.sdhc_disk_error);
    },
    sdhc_fdelete: ({ fname }) => {
      const { folder, node } = this.#existing(fname);
      const isKept = node.attributes & FILE_ATTRIBUTE.readOnly || node.children.length > 0;
      if (isKept || this.#usersOf(node).length > 0) refuse(RESULT.wrong_state);
      folder.children.splice(folder.children.indexOf(node), 1);
    },
    sdhc_fmkdir: ({ dir_name }) => {
      const { folder, name, node } = this.#volume.locate(this.#textOf(dir_name));
      if (node) refuse(RESULT.already_exists);
      folder.children.push(cardFolder(name));
    },
    sdhc_fchdir: ({ dir_name }) => {
      this.#volume.active = this.#volume.walk(this.#textOf(dir_name) || refuse(RESULT.invalid_param));
      this.firmware.emit("sdhc_fpwd", { fdir: utf8(pathOf(this.#volume.active)) });
    },
    sdhc_frename: ({ fhandle, new_name }) => {
      const { node } = this.#fileOf(fhandle, FILE_MODE.write);
      const { folder, name, node: other } = this.#volume.locateHere(this.#textOf(new_name));
      if (!folder.children.includes(node)) refuse(RESULT.sdhc_not_found);
      if (other && other !== node) refuse(RESULT.already_exists);
      node.name = name;
      this.#open.delete(fhandle);
    },
    sdhc_fchmode: ({ value, fname }) => {
      if (value & ~SETTABLE_ATTRIBUTES) refuse(RESULT.invalid_param);
      const { node } = this.#existing(fname);
      node.attributes = (node.attributes & ~SETTABLE_ATTRIBUTES) | value;
    },
  };

  get mounted(): boolean {
    return this.#mounted;
  }

  get openFiles(): number {
    return this.#open.size;
  }

  /** The card has left its slot. Putting it back does not help before the next boot. */
  lose(): void {
    this.#mounted = false;
  }

  override booted(): void {
    if (this.board.model !== "WGM110") return;
    this.#busy = true;
    this.#timers.after(DETECT_MS, () => this.#finish(NO_HANDLE, CARD_OPERATION.detect, 0));
  }

  override followFaults(): void {
    if (this.board.faults.has("no-card")) this.lose();
  }

  #needCard(): void {
    if (!this.#mounted) refuse(RESULT.sdhc_disk_error);
    if (this.#busy) refuse(RESULT.wrong_state);
  }

  /** A name or path, for a command that needs the card. */
  #textOf(bytes: Uint8Array): string {
    this.#needCard();
    return decoder.decode(bytes);
  }

  #existing(name: Uint8Array): { folder: CardNode; node: CardNode } {
    const { folder, node } = this.#volume.locateHere(this.#textOf(name));
    return { folder, node: node ?? refuse(RESULT.sdhc_not_found) };
  }

  #fileOf(handle: number, mode: number): OpenFile {
    this.#needCard();
    const file = this.#open.get(handle) ?? refuse(RESULT.sdhc_not_opened);
    return file.mode & mode ? file : refuse(RESULT.wrong_state);
  }

  #usersOf(node: CardNode): OpenFile[] {
    return [...this.#open.values()].filter((file) => file.node === node);
  }

  #openFile(mode: number, path: string): void {
    const { read, write, create } = FILE_MODE;
    if (mode & ~(read | write | create) || !(mode & (read | write))) refuse(RESULT.invalid_param);
    if (this.#open.size >= OPEN_FILE_LIMIT) refuse(RESULT.out_of_memory);
    const { folder, name, node: found } = this.#volume.locate(path);
    const node = found ?? (mode & create ? cardFile(name) : refuse(RESULT.sdhc_not_found));
    if (isFolder(node)) refuse(mode & create ? RESULT.already_exists : RESULT.sdhc_not_found);
    const changes = mode & (write | create);
    if (changes && node.attributes & FILE_ATTRIBUTE.readOnly) refuse(RESULT.wrong_state);
    if (this.#usersOf(node).some((user) => changes || user.mode & write)) refuse(RESULT.wrong_state);
    if (!found) folder.children.push(node);
    if (mode & create) Object.assign(node, { size: 0, pieces: [] });
    let handle = 0;
    while (this.#open.has(handle)) handle++;
    this.#open.set(handle, { node, mode, position: 0 });
    this.#describe(handle, node, node.name);
  }

  #describe(fhandle: number, { size, attributes }: CardNode, name: string): void {
    this.firmware.emit("sdhc_ffile", { fhandle, fsize: size, fattrib: attributes, fname: utf8(name) });
  }

  /** Takes the steps one by one after the response, and takes no other card command until `sdhc_ready`. */
  #work<Step>(handle: number, operation: number, steps: readonly Step[], take: (step: Step) => void, result = 0): void {
    this.#busy = true;
    const next = (index: number): void =>
      this.#timers.after(STEP_MS, () => {
        if (this.#mounted && index < steps.length) take(steps[index] as Step);
        if (this.#mounted && index + 1 < steps.length) next(index + 1);
        else this.#finish(handle, operation, result);
      });
    next(0);
  }

  #finish(fhandle: number, operation: number, result: number): void {
    this.#busy = false;
    this.firmware.emit("sdhc_ready", { fhandle, operation, result: this.#mounted ? result : RESULT.sdhc_disk_error });
  }
}
