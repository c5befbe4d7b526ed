import {
  Check,
  CircleHelp,
  Eye,
  Hand,
  LoaderCircle,
  type LucideIcon,
  Plug,
  ScanBarcode,
  Square,
  Tag,
  X,
} from "lucide-react";
import { dateAndTime } from "../../protocol/time-of-day.ts";
import { formatCycle, SWAP_ADVICE } from "../../provisioning/run/tile.ts";
import type { RunView, SocketsView } from "../../worker/station/api.ts";

export type Tile = RunView["tiles"][number];

interface Face {
  word: string;
  Icon: LucideIcon;
  look: string;
  serial?: string | null;
  mac?: string | null;
  detail?: string;
  advice?: string;
  warnings?: readonly string[];
}

const PLAIN = "border-line bg-surface";
const BUSY = "border-warn bg-warn-soft";
// The same strong colours in both themes: they are what is read from across the room.
const GREEN = "border-transparent bg-[#0b7a3e] text-[#fff]";
const RED = "border-transparent bg-[#c4161c] text-[#fff]";

function lastResult({ last, hold, ...tile }: Tile): string | undefined {
  if (hold !== undefined) return `Do not ship the last unit, ${last?.unit.serial}. ${hold}`;
  if ("labelProblem" in tile && tile.labelProblem) return `Last: no label · ${last?.unit.serial}`;
  return last && `Last: ${[last.outcome, last.unit.serial, last.failure?.message].filter(Boolean).join(" · ")}`;
}

const LABEL_WORDS = { printing: "Its label is being printed.", scan: "Put the new label on this unit, and scan it." };

function faceInItsSocket(tile: Tile, watching: boolean, isNext: boolean): Face {
  if (tile.hold !== undefined && ("record" in tile || !watching)) {
    const detail = watching ? "Do not ship this unit." : "Do not ship the unit that was here last.";
    return { word: "HOLD", Icon: Hand, look: BUSY, serial: tile.last?.unit.serial, detail, advice: tile.hold };
  }
  if (tile.phase === "label" && tile.isSwapped) {
    const detail = `This unit is not ${tile.record.unit.serial}, so it must not get that label.`;
    return { word: "SWAPPED", Icon: Hand, look: BUSY, detail, advice: SWAP_ADVICE };
  }
  if (tile.phase === "label") {
    const detail = tile.state === "failed" ? tile.problem : LABEL_WORDS[tile.state];
    return { word: "LABEL", Icon: Tag, look: BUSY, ...tile.record.unit, detail };
  }
  if (tile.phase === "running" && tile.question)
    return { word: "LOOK", Icon: Eye, look: BUSY, ...tile, detail: tile.question };
  if (tile.phase === "running") {
    const detail = tile.step === "Claim" ? "Getting its serial" : tile.step;
    return { word: "BUSY", Icon: LoaderCircle, look: BUSY, ...tile, detail };
  }
  if (tile.phase === "unsaved") return { word: "NOT SAVED", Icon: X, look: RED, detail: "This unit has not passed." };
  // Nobody would notice a change of unit now, so no result may stand over the port.
  if (!watching) return { word: "STOPPED", Icon: Square, look: PLAIN, detail: lastResult(tile) };
  if (tile.phase === "waiting") {
    const detail = isNext ? "Scan this unit's label." : "Wait until this tile shows SCAN.";
    return {
      word: isNext ? "SCAN" : "WAIT",
      Icon: ScanBarcode,
      look: isNext ? BUSY : PLAIN,
      mac: tile.mac,
      detail,
      advice: tile.problem && `The last scan was wrong. ${tile.problem.message}`,
    };
  }
  if (tile.phase === "empty") {
    const { message = "Plug a unit in.", advice } = tile.problem ?? {};
    if (tile.waitsForLedger) return { word: "WAIT", Icon: Plug, look: BUSY, detail: message, advice };
    return { word: "EMPTY", Icon: Plug, look: PLAIN, detail: message, advice: lastResult(tile) ?? advice };
  }
  const { outcome, unit, failure, startedAt, durationMs, warnings } = tile.record;
  const facts = { word: outcome.toUpperCase(), serial: unit.serial, mac: unit.mac ?? unit.foundMac, warnings };
  if (tile.labelProblem) {
    const advice = "The unit has passed. Put it aside until it has its label.";
    return { ...facts, word: "NO LABEL", Icon: Tag, look: BUSY, detail: tile.labelProblem, advice };
  }
  if (tile.phase === "passed-before") {
    const detail = `It passed at ${dateAndTime(startedAt)}, and was not tested again.`;
    return { ...facts, word: "DONE", Icon: Check, look: PLAIN, detail };
  }
  if (outcome === "pass") {
    const advice = tile.keepsLabel ? "It keeps the label that it has." : undefined;
    return { ...facts, Icon: Check, look: GREEN, detail: formatCycle(durationMs), advice };
  }
  return { ...facts, Icon: X, look: RED, detail: failure?.message, advice: failure?.advice };
}

/** A colour would send the operator to a socket, so a tile that does not know its socket has none. */
export function faceOf(tile: Tile, watching: boolean, isNext: boolean, sockets: SocketsView | undefined): Face {
  const face = faceInItsSocket(tile, watching, isNext);
  if (!sockets?.unknown.includes(tile.port)) return face;
  if (sockets.count > 0 && tile.phase === "empty") {
    const detail =
      sockets.open.length > 0 ? "No unit is started here until its socket is known." : "This port is not used.";
    return { word: "SOCKET?", Icon: CircleHelp, look: PLAIN, detail };
  }
  if (face.look !== RED && face.look !== GREEN) return face;
  const advice = `${face.advice ?? ""} Its socket is not known. This tile empties when you take this unit out.`;
  return { ...face, look: PLAIN, advice: advice.trim() };
}
