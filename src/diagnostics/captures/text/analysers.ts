import { guessSender } from "../../../protocol/senders.ts";
import { IdleFilter } from "../../../protocol/spi.ts";
import { Channels, onChannel } from "../channels.ts";
import type { Segment } from "../segment.ts";
import { cellsUnder, isNoRow } from "./cells.ts";
import { isRemark, Slip, type TextForm } from "./form.ts";

/** An analyser shows a byte in the base that its user chose. Plain digits are read in the base that gives more frames. */
function byteReaderFor(samples: readonly string[]): (cell: string) => number {
  const inBase = (cell: string, base: number): number => {
    const [, hex = /^0x([\da-f]+)$/i.exec(cell)?.[1]] = /\(0x([\da-f]+)\)$/i.exec(cell) ?? [];
    if (hex) return Number.parseInt(hex, 16);
    if (/^0b[01 ]{8,}$/i.test(cell)) return Number.parseInt(cell.slice(2).replaceAll(" ", ""), 2);
    const digits = cell.replace(/^\[(.*)\]$/, "$1");
    return (base === 16 ? /^[\da-f]{2}$/i : /^\d{1,3}$/).test(digits) ? Number.parseInt(digits, base) : Number.NaN;
  };
  const score = (base: number): number => {
    const bytes = samples.map((cell) => inBase(cell, base));
    return bytes.filter((byte) => byte < 256).length + guessSender(Uint8Array.from(bytes)).framed;
  };
  const base = score(10) > score(16) ? 10 : 16;
  /** A table spells each byte in one way, and has a row for each. */
  const known = new Map<string, number>();
  return (cell) => {
    const byte = known.get(cell) ?? inBase(cell, base);
    if (known.size < 256) known.set(cell, byte);
    if (byte < 256) return byte;
    throw new Slip(
      "this value is not one byte in hex or decimal",
      "Set the analyser's display to hexadecimal, and export again.",
    );
  };
}

export const saleae: TextForm = {
  name: "a logic analyser's table",
  open([heading = "", ...rows]) {
    const cellsOf = cellsUnder(heading);
    const names = cellsOf(heading.toLowerCase());
    const [time, channel, kind] = [/^(time \[s\]|start_time)$/, /^(name|analyzer name)$/, /^type$/].map((pattern) =>
      names.findIndex((name) => pattern.test(name)),
    ) as [number, number, number];
    const columns = names.flatMap((name, index) => (/^(value|data|mosi|miso)$/.test(name) ? [{ name, index }] : []));
    if (time < 0 || columns.length === 0) return undefined;
    const byteOf = byteReaderFor(rows.flatMap((row) => columns.flatMap(({ index }) => cellsOf(row)[index] || [])));
    /** Times before the trigger are negative. */
    let start: number | undefined;
    function read(line: string): Segment[] {
      if (isNoRow(line, heading)) return [];
      const cells = cellsOf(line);
      if (/^(enable|disable)$/.test(cells[kind] ?? "")) return [];
      const stamp = cells[time] ?? "";
      const at = stamp.includes("T") ? Date.parse(stamp) : 1000 * Number(stamp || "none");
      const filled = columns.filter(({ index }) => cells[index]);
      if (Number.isNaN(at) || filled.length === 0) throw new Slip("this row has no time or no value");
      start ??= Math.min(0, at);
      return filled.map(({ name, index }) => {
        const isSpi = name.startsWith("m");
        return onChannel(
          byteOf(cells[index] as string),
          isSpi ? name : (cells[channel] ?? ""),
          isSpi,
          at - (start as number),
        );
      });
    }
    return { read };
  },
};

const MS_IN: Record<string, number> = { s: 1e3, ms: 1, us: 1e-3, ns: 1e-6 };

/** Each decoder has three columns of its own: a count, a time and a value. */
export const dsView: TextForm = {
  name: "DSView's table",
  open([heading = "", ...rows]) {
    const cellsOf = cellsUnder(heading);
    const names = cellsOf(heading);
    const decoders = names.flatMap((name, index) => {
      const ms = MS_IN[/^time ?\[(\w+)\]$/i.exec(name)?.[1] ?? ""];
      return ms && /^id$/i.test(names[index - 1] ?? "") ? [{ index, ms, name: names[index + 1] ?? "" }] : [];
    });
    if (decoders.length === 0) return undefined;
    const byteOf = byteReaderFor(decoders.flatMap(({ index }) => rows.flatMap((row) => cellsOf(row)[index + 1] || [])));
    const channels = new Channels();
    function read(line: string): [] {
      const cells = isNoRow(line, heading) ? [] : cellsOf(line);
      for (const { index, ms, name } of decoders) {
        const [time, value = ""] = cells.slice(index);
        if (!(time || value) || NOT_DATA.texts.test(value)) continue;
        if (!time || Number.isNaN(Number(time))) throw new Slip("this row has no time");
        channels.add(name.replace(/RX\/TX/i, ""), byteOf(value), Number(time) * ms, /spi/i.test(name));
      }
      return [];
    }
    return { read, end: () => channels.inOrder() };
  },
};

const ANNOTATION = /^(?:\d+-\d+ )?((?:uart|spi)(?:-\d+)?): (?:([\w /-]+): )?"?(.*?)"?\s*$/i;
const NOT_DATA = {
  rows: /bits?$|transfers?$|warnings?$|breaks?$|packets?$/i,
  texts: /^(Start|Stop|Parity) bit$|error$|^Break/i,
};

/** sigrok-cli prints a MISO and a MOSI byte for each word, with no name, if both are asked for. */
function takesTurns(bytes: readonly number[]): boolean {
  const framed = (some: readonly number[]): number => guessSender(new IdleFilter().push(Uint8Array.from(some))).framed;
  return framed(bytes.filter((_, at) => at % 2 === 0)) + framed(bytes.filter((_, at) => at % 2 === 1)) > framed(bytes);
}

export const sigrok: TextForm = {
  name: "sigrok's or PulseView's annotations",
  open(head) {
    const [, first, row] = ANNOTATION.exec(head[0] ?? "") ?? [];
    if (!first) return undefined;
    const alternates =
      /^spi/i.test(first) &&
      !row &&
      takesTurns(head.map((line) => Number.parseInt(ANNOTATION.exec(line)?.[3] ?? "", 16)));
    let count = 0;
    /** Each decoder or row is printed in long runs of its own, so bytes with a sample number wait here. */
    const channels = new Channels("samples");
    const seen = new Set<string>();
    function read(line: string): Segment[] {
      const [, decoder = "", row = "", text = ""] = ANNOTATION.exec(line) ?? [];
      if (isRemark(line) || NOT_DATA.rows.test(row) || NOT_DATA.texts.test(text)) return [];
      if (!/^[\da-f]{2}$/i.test(text))
        throw new Slip(
          "this is not one byte in hex",
          "Export only the data rows in hex: -A uart=rx-data, or -A spi=mosi-data:miso-data.",
        );
      const name = alternates ? (count++ % 2 === 0 ? "miso" : "mosi") : `${decoder} ${row}`;
      const idles = /^spi/i.test(decoder);
      const [byte, sample] = [Number.parseInt(text, 16), Number.parseInt(line, 10)];
      seen.add(name);
      if (Number.isNaN(sample) && seen.size > 1 && !alternates)
        throw new Slip(
          "there are two decoders, and nothing says in which order their bytes came",
          "Add --protocol-decoder-samplenum.",
        );
      if (Number.isNaN(sample)) return [onChannel(byte, name, idles)];
      channels.add(name, byte, sample, idles);
      return [];
    }
    return { read, end: () => channels.inOrder() };
  },
};
