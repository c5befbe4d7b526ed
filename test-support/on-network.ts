import { join } from "../src/device/wifi/join.ts";
import { utf8 } from "../src/protocol/text.ts";
import { lanActions } from "../src/simulator/actions/lan.ts";
import { connected, finish } from "./rig.ts";

export function joinWorkshop({ device }) {
  return finish(join(device, { ssid: utf8("Workshop"), password: utf8("gecko-demo") }));
}

/** A rig whose module has joined the default network. */
export async function onNetwork(options) {
  const bench = await connected(options);
  await joinWorkshop(bench);
  bench.traffic.length = 0;
  return bench;
}

/** Sends the module a web request, and gives how it ended and the text that came back. */
export async function visit({ simulator }, path, { body = "", ...rest } = {}) {
  const request = { method: "GET", path, headers: [], body: utf8(body), ...rest };
  const { ending, received } = await lanActions.visitWebServer(simulator, request);
  return { ending, text: new TextDecoder().decode(received) };
}
