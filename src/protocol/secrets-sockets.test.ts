import { expect, test } from "vitest";
import { heard, mqtt, received, sent } from "../../test-support/socket-sessions.ts";
import { reduce, UNKNOWN } from "../device/mirror.ts";
import { chunksOf } from "./bytes.ts";
import { encode } from "./codec.ts";
import { summarize } from "./describe.ts";
import { command, event } from "./messages.ts";
import { maskedHex } from "./row.ts";
import { starred } from "./secrets.ts";

const latin1 = (bytes) => Buffer.from(bytes).toString("latin1");
const shownOf = (traffic) =>
  traffic
    .filter(({ message }) => message.fields.data)
    .map(({ message, secret }) => latin1(secret ? starred(message.fields.data, secret) : message.fields.data))
    .join("");

const connect = (fields, version = 4) =>
  latin1(mqtt({ cmd: "connect", clientId: "id", protocolVersion: version, ...fields }, version));
const LOGIN = connect({ username: "unit", password: "~~~~" });
const PROOF = { authenticationMethod: "m", authenticationData: Buffer.from("~~~~") };

/** Each `~` is secret, and nothing else is. */
test.each([
  "GET /a?Token=~~&sig=~~&key=~~&bypass=1&monkey=2 HTTP/1.1\r\n",
  "Proxy-Authorization : ~~\r\n ~~\r\nX-AIO-Key:~~\r\nHost: a\r\n",
  "Set-Cookie: ~~; Path=/\r\nLocation: /?access_token=~~\r\n",
  '{"password" : "~~", "token": null, "key": "a", "client_secret":\n"~~"} token="~~" b',
  'Content-Disposition: form-data; name="password"\r\n\r\n~~\r\n--',
  "POST / HTTP/1.1\r\nContent-Length: 6\r\n\r\npwd=~~GET / HTTP/1.1\r\n",
  "POST / HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\n2\r\npw\r\n3\r\nd=~\r\n1\r\n~\r\n0\r\n\r\nGET / HTTP/1.1\r\n",
  "HTTP/1.1 200 OK\r\nContent-Length: 30\r\n\r\nHTTP/1.1 200 OK\r\nSet-Cookie: ~~~~~~\r\n",
  " pwd=~~",
  `${LOGIN}${latin1(mqtt({ cmd: "publish", topic: "a", payload: "token=~~" }))}\xc0\0`,
  connect({ username: "~~~~" }),
  connect({ properties: { userProperties: { token: "~~", site: "a" }, ...PROOF } }, 5),
  latin1(mqtt({ cmd: "connack", reasonCode: 0, properties: { maximumQoS: 1, ...PROOF } }, 5)),
  latin1(mqtt({ cmd: "auth", reasonCode: 0x18, properties: PROOF }, 5)),
  // A product's own MQTT code may forget the password's flag, or get its length wrong.
  connect({ username: "~~~~", password: "~~~~" }).replace("\xc2", "\x82"),
  LOGIN.replace("\0\x04~", "\0\x01~"),
])("the secrets of %j are found in frames of any size", (text) => {
  for (let size = 1; size <= text.length; size++) {
    const frames = [...chunksOf(Buffer.from(text, "latin1"), size)].map((piece) => received(piece));
    expect(shownOf(heard(...frames)), `size ${size}`).toBe(text.replaceAll("~", "*"));
  }
});

test.each([127, 128, 16_383, 16_384])("a secret is found behind an MQTT packet with a body of %i bytes", (length) => {
  const publish = mqtt({ cmd: "publish", topic: "a", payload: "x".repeat(length - 3) });
  const text = LOGIN + latin1(publish) + latin1(mqtt({ cmd: "auth", reasonCode: 0x18, properties: PROOF }, 5));
  const frames = [...chunksOf(Buffer.from(text, "latin1"), 255)].map((piece) => received(piece));
  expect(shownOf(heard(...frames))).toBe(text.replaceAll("~", "*"));
});

test("a CONNECT is found behind one that was left unfinished", () => {
  const bytes = Buffer.from(LOGIN, "latin1");
  expect(shownOf(heard(sent(bytes.subarray(0, 15)), sent(bytes)))).not.toContain("~");
});

test("the log masks each frame with a part of a secret, also a damaged one", () => {
  const damaged = { from: "host", bytes: encode(sent("~~~~~~")[0]).subarray(0, -1) };
  const traffic = heard(sent("Cookie: ~~~"), sent("~~~\r\n"), sent("plain"), damaged);
  const log = traffic.map((piece) => `${summarize(piece, false)} ${maskedHex(piece, false)}`).join();
  expect(log).not.toMatch(/~|7e/);
  expect(log).toContain("plain");
});

test("a terminal shows stars, and keeps the secret apart", () => {
  const { terminals } = heard(sent("a "), sent("pwd=x"), sent("y z"), received("jwt=x")).reduce(reduce, UNKNOWN);
  expect(terminals[4].chunks.map(({ bytes, unmasked }) => [bytes, unmasked].map(latin1))).toEqual([
    ["a pwd=** z", "a pwd=xy z"],
    ["jwt=*", "jwt=x"],
  ]);
});

test("the query, the form and the reply of a request to the module's own web server are searched too", () => {
  const piece = (make, name, text) => make(name, { request: 1, data: Buffer.from(text) });
  const begin = event("https_api_request", { request: 1, method: 2, resource: Buffer.from("/setup?token=~~") });
  const traffic = heard(
    begin,
    ...["ssid=a&pass", "word=~", "~"].map((text) => piece(event, "https_api_request_data", text)),
    piece(command, "https_api_response", '{"token":"~~"}'),
    begin,
    piece(event, "https_api_request_data", "plain"),
  );
  expect(shownOf(traffic)).toBe('ssid=a&password=**{"token":"**"}plain');
  expect(summarize(traffic[0], false)).not.toContain("~");
});
