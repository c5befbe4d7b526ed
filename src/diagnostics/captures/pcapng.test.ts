import { readFileSync } from "node:fs";
import { Readable } from "node:stream";
import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { trafficOf } from "../../../test-support/any-traffic.ts";
import { readAll } from "../../../test-support/captures.ts";
import { anyMessage, cutAt, hex } from "../../../test-support/frames.ts";
import { Failure } from "../../protocol/failure.ts";
import { command } from "../../protocol/messages.ts";
import { utf8 } from "../../protocol/text.ts";
import { PackedTraffic } from "./packed-traffic.ts";
import { writePcapng } from "./pcapng-writer.ts";
import { readCapture } from "./read-capture.ts";

const anyJunk = fc.record({ from: fc.constantFrom("host", "module"), bytes: fc.uint8Array({ minLength: 1 }) });
const anyTraffic = fc.array(fc.oneof(anyMessage(), anyJunk), { minLength: 1 }).map(trafficOf);
const FILE = writePcapng(trafficOf([command("system_hello", {}), command("sme_wifi_on", {})]));
const replaced = (from, to) => hex(Buffer.from(FILE).toString("hex").replace(from, to));

test("reads back all that it wrote, however chunked: directions, times, junk, pairs and openings", async () => {
  const property = fc.asyncProperty(anyTraffic, fc.array(fc.nat()), async (traffic, places) => {
    expect(await readAll(cutAt(writePcapng(traffic), places))).toEqual(traffic);
  });
  await fc.assert(property);
});

test("packed traffic gives back all that was put in", () => {
  const property = fc.property(anyTraffic, (traffic) => {
    const packed = new PackedTraffic();
    for (const piece of traffic) packed.push(piece);
    expect([...packed.range()]).toEqual(traffic);
  });
  fc.assert(property);
});

test("opens a capture that is cut off up to the cut, and says so", async () => {
  const property = fc.asyncProperty(anyTraffic, fc.nat(), async (traffic, place) => {
    const file = writePcapng(traffic);
    const ends = traffic.map((_, index) => writePcapng(traffic.slice(0, index + 1)).length);
    const header = writePcapng([]).length;
    const length = header + (place % (file.length - header));
    const onCutOff = vi.fn();
    expect(await readAll([file.subarray(0, length)], { onCutOff })).toEqual(
      traffic.filter((_, index) => ends[index] <= length),
    );
    expect(onCutOff.mock.calls.length).toBe([header, ...ends].includes(length) ? 0 : 1);
  });
  await fc.assert(property);
});

test.each([
  ["raw bytes", hex("08000102 880203")],
  ["hex text", utf8("08000102\n8802030")],
  ["a log", utf8("RX: 08000102\nRX: 8802030")],
])("says so too for %s", async (_, file) => {
  const onCutOff = vi.fn();
  expect((await readAll([file], { onCutOff }))[0].message.name).toBe("system_hello");
  expect(onCutOff).toHaveBeenCalledOnce();
});

test("meets any damage with traffic or a clear error", async () => {
  const property = fc.asyncProperty(fc.nat(FILE.length - 1), fc.nat(255), async (index, byte) => {
    const outcome = await readAll([FILE.with(index, byte)]).catch((error) => error);
    expect(Array.isArray(outcome) || outcome instanceof Failure).toBe(true);
  });
  await fc.assert(property, { numRuns: 1000 });
});

test("gives what came before a damaged block, also from the same chunk, and then fails", async () => {
  const file = Uint8Array.from([...FILE, ...hex("06000000 0d000000 00000000")]);
  const names = [];
  async function read() {
    for await (const batch of readCapture(Readable.from([file]), { from: "module" }))
      names.push(...batch.map(({ message }) => message.name));
  }
  await expect(read()).rejects.toThrow(`damaged at byte ${FILE.length}.`);
  expect(names).toEqual(["system_hello", "sme_wifi_on"]);
});

test.each([
  ["no data of TCP or USB", replaced("93000000", "01000000")],
  ["newer WGM Console", replaced("666f726d61742031", "666f726d61742032")],
  ["old pcap format", hex("d4c3b2a1 02000400 00000000 00000000 ffff0000 93000000")],
])("refuses a file by name: %s", async (words, file) => {
  await expect(readAll([file])).rejects.toThrow(words);
});

test("reads big-endian pcapng with nanoseconds", async () => {
  const section = "0a0d0d0a 0000001c 1a2b3c4d 00010000 ffffffffffffffff 0000001c";
  const port = "00000001 0000001c 0093 0000 00000000 0009 0001 09000000 0000001c";
  const packet = "00000006 0000002c 00000000 00000000 3b9aca00 00000004 00000004 08000102 0002 0004 00000002 0000002c";
  expect(await readAll([hex(section + port + packet)])).toMatchObject([
    { at: 1000, from: "host", message: { kind: "command" } },
  ]);
});

test.each(["capture-v1.pcapng", "bundle-v1.zip"])("opens %s whole", async (name) => {
  const traffic = await readAll([readFileSync(`fixtures/${name}`)]);
  expect(traffic[0]).toMatchObject({ from: "host", opened: { baudRate: 115_200 }, message: { name: "system_hello" } });
  expect(traffic.filter(({ message, at }) => message && at)).toHaveLength(traffic.length);
  expect(traffic.at(-1).message).toMatchObject({ name: "sme_connect_failed", fields: { reason: 0x18d } });
  expect(traffic).toHaveLength(74);
});
