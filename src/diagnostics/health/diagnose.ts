import { type Mirror, reduce, UNKNOWN } from "../../device/mirror.ts";
import { activeAddress, describeWifi } from "../../device/wifi/status.ts";
import { ENDPOINT_TYPE } from "../../protocol/enums.ts";
import { errorCodeOf } from "../../protocol/results.ts";
import type { Traffic } from "../../protocol/traffic.ts";
import { type Diagnosis, LAYERS, type Layer, type LayerReport } from "./finding.ts";
import { linkChecks } from "./link-checks.ts";
import { moduleChecks } from "./module-checks.ts";
import { isConnection, isLookUpAnswer, networkChecks } from "./network-checks.ts";
import { wifiChecks } from "./wifi-checks.ts";

const UNSEEN: Record<Layer, string> = {
  link: "No message was heard.",
  module: "It did not say what it is.",
  wifi: "No join was seen.",
  address: "It is on no network.",
  dns: "No look-up was seen.",
  sockets: "No connection was seen.",
  tls: "No TLS connection was seen.",
};

/** Names what is wrong from the traffic alone, so a live module and its capture get the same diagnosis. */
export class Diagnoser {
  mirror: Mirror = UNKNOWN;
  readonly #checks = [...linkChecks(), ...moduleChecks(), ...wifiChecks(), ...networkChecks()];
  /** What has been seen to work in each layer. */
  readonly #working: Partial<Record<Layer, string>> = {};
  #frames = 0;

  see(traffic: Traffic): void {
    const { message } = traffic;
    this.mirror = reduce(this.mirror, traffic);
    this.#frames++;
    for (const check of this.#checks) check.see?.(traffic, this.mirror);
    if (!message || message.kind === "command") return;
    this.#working.link = "The module speaks BGAPI.";
    if (isLookUpAnswer(message) && !errorCodeOf(message)) this.#working.dns = "A name was looked up.";
    if (isConnection(message, ENDPOINT_TYPE.tcp, ENDPOINT_TYPE.tls)) this.#working.sockets = "A connection came up.";
    if (isConnection(message, ENDPOINT_TYPE.tls)) this.#working.tls = "A TLS connection came up.";
  }

  conclude(): Diagnosis {
    const { mirror } = this;
    const { model, mac, firmware } = mirror.identity;
    const address = activeAddress(mirror);
    const isOnAir = address !== undefined || mirror.connection.status === "associated";
    const working = {
      ...this.#working,
      module: [model, mac, firmware?.version].filter(Boolean).join(", "),
      wifi: isOnAir && describeWifi(mirror),
      address,
    };
    const unseen = { ...UNSEEN, wifi: mirror.radio.power ? `${describeWifi(mirror)}.` : UNSEEN.wifi };
    const all = this.#checks.flatMap((check) => check.conclude(mirror) ?? []);
    const layers = (Object.keys(LAYERS) as Layer[]).map((layer): LayerReport => {
      const findings = all.filter((finding) => finding.layer === layer);
      const worst = findings.find(({ severity }) => severity === "problem") ?? findings[0];
      return {
        layer,
        status: worst?.severity ?? (working[layer] ? "ok" : "not-tested"),
        summary: working[layer] || (worst ? "" : unseen[layer]),
        findings,
      };
    });
    const cause = layers.flatMap(({ findings }) => findings).find(({ severity }) => severity === "problem");
    const untested = layers.some(({ status }) => status === "not-tested");
    return {
      verdict: cause?.title ?? `No fault was found${untested ? " in what could be seen" : ""}.`,
      layers,
      frames: this.#frames,
    };
  }
}

export function diagnose(traffic: Iterable<Traffic>): Diagnosis {
  const diagnoser = new Diagnoser();
  for (const piece of traffic) diagnoser.see(piece);
  return diagnoser.conclude();
}
