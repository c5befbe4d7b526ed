import { pcapngHeader, pcapngPacket } from "../src/diagnostics/captures/pcapng-writer.ts";
import { chunksOf, concat, toHex } from "../src/protocol/bytes.ts";
import { encode } from "../src/protocol/codec.ts";
import { command, event } from "../src/protocol/messages.ts";
import { utf8 } from "../src/protocol/text.ts";
import { Random } from "../src/simulator/random.ts";
import { FRAMES, hex, senderOf } from "../test-support/frames.ts";
import { HEARD } from "../test-support/outage-traffic.ts";
import { closed, dialled, mqtt, received, response, sent } from "../test-support/socket-sessions.ts";
import { realisticMix } from "./realistic-mix.ts";

const START = 1_767_225_600_000;

const repeat = (count, make) => Array.from({ length: count }, (_, index) => make(index)).flat();
const inFrames = (carry, text, endpoint) =>
  [...chunksOf(Buffer.from(text), 255)].flatMap((part) => carry(part, endpoint));
const word = (random, length) => toHex(random.bytes(length / 2));
const reading = (random) =>
  JSON.stringify({ sensor: word(random, 4), celsius: random.between(100, 300) / 10, humidity: random.between(20, 80) });
const anyMac = (random, count) =>
  `02:00:00:00:${toHex(Uint8Array.of(count >> 8 && random.between(0, count >> 8), random.between(0, Math.min(255, count))), ":")}`;

/** Each gives one round of its kind of traffic. Rounds differ from each other. */
const ROUNDS = {
  mix: realisticMix,
  "every message": () => FRAMES.map((frame) => ({ from: senderOf(frame), bytes: hex(frame.hex) })),
  MQTT: (random) => [
    ...dialled(),
    ...sent(mqtt({ cmd: "connect", clientId: "unit", username: "unit", password: word(random, 24) })),
    ...received(mqtt({ cmd: "connack", returnCode: 0 })),
    ...repeat(200, (index) => [
      ...sent(mqtt({ cmd: "publish", topic: "plant/a", qos: 1, messageId: index + 1, payload: reading(random) })),
      ...received(mqtt({ cmd: "puback", messageId: index + 1 })),
    ]),
    ...closed(),
  ],
  HTTP(random) {
    const body = repeat(12, () => reading(random)).join("\n");
    return [
      ...dialled(),
      ...inFrames(sent, `GET /a HTTP/1.1\r\nHost: a.example\r\nAuthorization: Bearer ${word(random, 40)}\r\n\r\n`),
      ...inFrames(received, `HTTP/1.1 200 OK\r\nContent-Length: ${body.length}\r\n\r\n${body}`),
      ...closed(),
    ];
  },
  scans: (random) => [
    command("sme_start_scan", { hw_interface: 0, chList: new Uint8Array() }),
    response("sme_start_scan"),
    ...repeat(40, () =>
      event("sme_scan_result", {
        bssid: anyMac(random, 2000),
        channel: random.between(1, 11),
        rssi: -random.between(40, 90),
        snr: 20,
        secure: 1,
        ssid: utf8(`Café ${word(random, 4)}`),
      }),
    ),
    event("sme_scanned", { status: 0 }),
  ],
  "stored keys": (random) => [
    command("flash_ps_dump", {}),
    response("flash_ps_dump"),
    ...repeat(128, (index) =>
      event("flash_ps_key", { key: 0x8000 + index, value: random.bytes(random.between(1, 32)) }),
    ),
    event("flash_ps_key", { key: 0xffff, value: new Uint8Array() }),
    ...repeat(60, () => [
      command("flash_ps_save", { key: 0x8000 + random.between(0, 127), value: random.bytes(random.between(1, 32)) }),
      response("flash_ps_save"),
    ]),
  ],
  endpoints: (random) => [
    ...repeat(24, (index) => dialled(`10.0.${random.between(0, 255)}.${random.between(1, 254)}`, 4 + index)),
    ...repeat(24, (index) =>
      event("endpoint_status", { endpoint: 4 + index, type: 4, streaming: 0, destination: -1, active: 1, flags: 0 }),
    ),
    ...repeat(200, () => (random.between(0, 1) ? sent : received)(reading(random), random.between(4, 27))),
    ...repeat(24, (index) => closed(4 + index)),
  ],
  "joins and resets": (random) => [
    ...HEARD.boot(),
    command("sme_set_password", { password: utf8(word(random, 12)) }),
    { kind: "response", name: "sme_set_password", fields: { status: 0 } },
    ...repeat(2, () => [
      ...HEARD.join(anyMac(random, 2000)),
      ...HEARD.signal(-random.between(40, 90)),
      ...HEARD.lookUp(0),
      ...HEARD.connect(),
      ...HEARD.drop(),
    ]),
  ],
  readings: (random) => [
    command("hardware_adc_read", { input: 1 }),
    response("hardware_adc_read", { input: 1, value: random.between(0, 4095) }),
    ...HEARD.signal(-random.between(40, 90)),
  ],
  noise: (random) => [{ from: "module", bytes: random.bytes(random.between(1, 60)) }, ...HEARD.data(reading(random))],
};

export const TRAFFIC_KINDS = Object.keys(ROUNDS);

/** So many pieces of one kind, each with its side, its bytes and its time. */
export function trafficOfKind(kind, count, seed = 1) {
  const random = new Random(seed);
  const pieces = [];
  for (let at = START; pieces.length < count; )
    for (const item of ROUNDS[kind](random)) {
      at += random.between(100, 40_000) / 1000;
      pieces.push({ at, from: item.from ?? senderOf(item), bytes: item.bytes ?? encode(item) });
    }
  return pieces.slice(0, count);
}

const wire = (from) => (from === "host" ? "TX" : "RX");

/** Each gives the content of a capture file. */
export const CAPTURE_WRITERS = {
  pcapng: (pieces) => concat([pcapngHeader(), ...pieces.map(pcapngPacket)]),
  raw: (pieces) => concat(pieces.flatMap(({ from, bytes }) => (from === "module" ? [bytes] : []))),
  log: (pieces) =>
    pieces.map(({ at, from, bytes }) => `${new Date(at).toISOString()} ${wire(from)}: ${toHex(bytes, " ")}\n`).join(""),
  table: (pieces) =>
    `name,type,start_time,duration,data\n${pieces
      .flatMap(({ at, from, bytes }) =>
        Array.from(bytes, (byte, index) => {
          const seconds = ((at - START) / 1000 + index * 3e-7).toFixed(9);
          return `"${wire(from)}","data",${seconds},0.0000003,0x${toHex(Uint8Array.of(byte))}\n`;
        }),
      )
      .join("")}`,
};
