import { createPrivateKey, X509Certificate } from "node:crypto";
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { connect as connectTcp, createServer } from "node:net";
import { createServer as createTlsServer } from "node:tls";
import { expect, onTestFinished, test, vi } from "vitest";
import { rig } from "../../../test-support/rig.ts";
import { addCertificate, addPrivateKey } from "../../device/certificates/add.ts";
import { connect } from "../../device/connection/connect.ts";
import { closeEndpoint } from "../../device/endpoints/close.ts";
import { bindUdp } from "../../device/endpoints/configure.ts";
import { openTcp, openTls, openUdp, probeTcp, startTcpServer, startUdpServer } from "../../device/endpoints/open.ts";
import { isSocket } from "../../device/endpoints/routes.ts";
import { sendData } from "../../device/endpoints/send-data.ts";
import { endpointAt } from "../../device/endpoints/state.ts";
import { join } from "../../device/wifi/join.ts";
import { concat } from "../../protocol/bytes.ts";
import { RESULT } from "../../protocol/results.ts";
import { utf8 } from "../../protocol/text.ts";
import { MIB } from "../../protocol/units.ts";
import { Random } from "../../simulator/random.ts";
import { LoopbackSockets } from "./loopback-sockets.ts";

vi.setConfig({ testTimeout: 90_000 });

const address = "127.0.0.1";
const ping = utf8("ping");
const pem = (name) => readFileSync(`fixtures/tls/${name}`);
const der = (name) => new Uint8Array(new X509Certificate(pem(name)).raw);
const echo = (socket) => socket.pipe(socket);

/** Responses take no timer tick, or the thousands of commands here would take many seconds. */
function nextTurn(ms, work) {
  const timer = ms < 1 ? setImmediate(work) : setTimeout(work, ms);
  return () => (ms < 1 ? clearImmediate(timer) : clearTimeout(timer));
}

async function joined() {
  const bench = rig({ speed: 1000, wait: nextTurn, sockets: new LoopbackSockets() });
  const { device, simulator } = bench;
  onTestFinished(() => simulator.unplug());
  await connect(device);
  await join(device, { ssid: utf8("Guest") });
  return {
    ...bench,
    async until(holds) {
      if (holds(device.state)) return;
      let stop;
      await new Promise((resolve) => {
        stop = device.changed.add((state) => holds(state) && resolve());
      });
      stop();
    },
    got: () => concat(bench.events("endpoint_data").map(({ data }) => data)),
    sockets: () => device.state.endpoints.table.filter(isSocket),
  };
}

async function serve(server) {
  server.on("connection", (socket) => socket.on("error", () => {})).listen(0, address);
  onTestFinished(() => void server.close());
  await once(server, "listening");
  return { address, port: server.address().port };
}

test("1 MiB goes to a real TCP server and back unchanged, through full buffers", async () => {
  const { device, fault, until, got, traffic } = await joined();
  const data = new Random(7).bytes(MIB);
  for (let skip = 0; skip < 4000; skip += 200) fault(`buffers-full=endpoint_send,skip=${skip},times=2`);
  const { endpoint } = await openTcp(device, await serve(createServer(echo)));
  await sendData(device, { endpoint, data }, {});
  await until(({ terminals }) => terminals[endpoint].received >= MIB);
  expect(Buffer.compare(got(), data)).toBe(0);
  expect(traffic.filter(({ message }) => message.fields.result === RESULT.buffers_full).length).toBeGreaterThan(39);
});

test("200 real connections leak no endpoint, whichever end closes", async () => {
  const { device, until, sockets } = await joined();
  const staying = await serve(createServer(echo));
  const leaving = await serve(createServer((socket) => socket.end()));
  for (let round = 0; round < 100; round++) {
    await probeTcp(device, staying);
    await openTcp(device, leaving);
    await until(() => sockets().length === 0);
  }
  expect(await openTcp(device, staying)).toEqual({ endpoint: 4 });
});

test("a server that does not read fills the buffer, which then refuses more", async () => {
  const server = createServer({ pauseOnConnect: true }, (socket) => onTestFinished(() => void socket.destroy()));
  const { device, simulator } = await joined();
  const { endpoint } = await openTcp(device, await serve(server));
  const flood = () => {
    for (let sent = 0; sent < 64 * MIB; sent += 255)
      simulator.firmware.commands.endpoint_send({ endpoint, data: new Uint8Array(255) });
  };
  expect(flood).toThrow(expect.objectContaining({ code: RESULT.buffers_full }));
});

test("mutual TLS needs the right CA, the right name and a client certificate", async () => {
  const options = { cert: pem("server.pem"), key: pem("server.key"), ca: pem("ca.pem"), requestCert: true };
  const greet = (socket) => socket.on("error", () => {}).write(socket.getPeerCertificate().subject.CN);
  const request = { ...(await serve(createTlsServer(options, greet))), hostname: utf8("server.test") };
  const { device, until, got, sockets } = await joined();
  const add = (name) => addCertificate(device, { der: der(name), store: 0 }, {});

  const { fingerprint } = await add("client.pem");
  const root = await add("ca.pem");
  await expect(openTls(device, request)).rejects.toThrow(/Could not connect .* with TLS/);

  const key = createPrivateKey(pem("client.key")).export({ format: "der", type: "pkcs1" });
  await addPrivateKey(device, { der: new Uint8Array(key), fingerprint }, {});
  const mutual = { ...request, certificate: fingerprint };
  await expect(openTls(device, { ...mutual, hostname: utf8("other.test") })).rejects.toThrow("another host name");
  const opened = await openTls(device, mutual);
  await until(({ terminals }) => terminals[opened.endpoint]?.received);
  expect(got()).toEqual(utf8("client.test"));
  expect(opened.verdicts.map(({ flags }) => flags)).toEqual([0, 0]);
  await closeEndpoint(device, opened);

  await device.call("x509_delete_certificate", root);
  await add("other-ca.pem");
  await expect(openTls(device, mutual)).rejects.toThrow("not signed by a CA that the module trusts");
  expect(sockets()).toEqual([]);
});

test("a server takes a real client's last bytes before its close, and a reset closes the rest", async () => {
  const { device, simulator, until, got, sockets } = await joined();
  const taken = await serve(createServer());
  await expect(startTcpServer(device, taken)).rejects.toMatchObject({ code: RESULT.tcp_in_use });
  const server = await startTcpServer(device, { port: 0 });
  const port = endpointAt(device.state.endpoints, server.endpoint).local_port;
  const data = new Random(2).bytes(100_000);
  connectTcp(port, address).end(data).resume();
  await until(({ terminals }) => terminals[server.endpoint + 1]?.ended && sockets().length === 1);
  expect(Buffer.compare(got(), data)).toBe(0);

  const client = connectTcp(port, address).resume();
  await until(() => sockets().length === 2);
  simulator.reset();
  await once(client, "close");
});

test("a datagram leaves from the bound port, and its answer reaches the server there", async () => {
  const { device, until, events } = await joined();
  const far = createSocket("udp4").on("message", (bytes, from) => far.send(bytes, from.port, from.address));
  onTestFinished(() => void far.close());
  await once(far.bind(0, address), "listening");
  const server = await startUdpServer(device, { port: 0 });
  const client = await openUdp(device, { address, port: far.address().port });
  await bindUdp(device, { ...client, port: endpointAt(device.state.endpoints, server.endpoint).local_port });
  await sendData(device, { ...client, data: ping }, {});
  await until(({ terminals }) => terminals[server.endpoint]);
  expect(events("tcpip_udp_data")).toEqual([
    { ...server, source_address: address, source_port: far.address().port, data: ping },
  ]);
});
