import type { Report } from "../../device/report.ts";
import { dateAndTime, hasDate } from "../../protocol/time-of-day.ts";
import { type Diagnosis, describeListening, type Finding, LAYERS, type LayerReport } from "../health/finding.ts";
import type { BundleLabel } from "./format.ts";

const STYLE = `body{font:15px/1.5 system-ui,sans-serif;max-width:52rem;margin:2rem auto;padding:0 1rem;color-scheme:light dark}
h3{margin:1.2em 0 .2em}table{border-collapse:collapse}td,th{padding:.15em 1.2em .15em 0;text-align:left;vertical-align:top}
.note{white-space:pre-wrap}code,td,.note{overflow-wrap:anywhere}.problem,.warning{border-left:4px solid #c33;padding-left:.8em}.warning{border-color:#c90}`;

/** Text that is markup already. */
class Html {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }
}

function render(value: unknown): string {
  if (Array.isArray(value)) return value.map(render).join("");
  return value instanceof Html
    ? value.text
    : String(value ?? "unknown").replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** Every value is escaped, unless this function made it. */
function markup(parts: TemplateStringsArray, ...values: unknown[]): Html {
  return new Html(String.raw({ raw: parts }, ...values.map(render)));
}

function table(title: string, rows: readonly (readonly unknown[])[] | undefined): Html {
  const body = rows?.map((row) => markup`<tr>${row.map((cell) => markup`<td>${cell}</td>`)}</tr>\n`);
  return markup`<h2>${title}</h2>\n${body?.length ? markup`<table>\n${body}</table>` : markup`<p>${body ? "None." : "Unknown."}</p>`}\n`;
}

function inUtc(time: string | number | undefined): string | undefined {
  return new Date(time ?? 0).toJSON()?.replace(/T(.{8}).*/, " at $1 UTC");
}

function finding({ severity, title, at, evidence, advice }: Finding): Html {
  const lines = evidence.map(({ seq, text }) => markup`<li>${seq ? `Frame ${seq}: ` : ""}<code>${text}</code></li>`);
  return markup`<div class="${severity}"><p><b>${title}</b>${at ? ` Last seen ${hasDate(at) ? `on ${inUtc(at)}` : `at ${dateAndTime(at)}`}.` : ""}</p><ul>${lines}</ul><p>Next: ${advice}</p></div>\n`;
}

function layer({ layer, status, summary, findings }: LayerReport): Html {
  return markup`<h3>${LAYERS[layer]}: ${status.replace("-", " ")}</h3>\n<p>${summary}</p>\n${findings.map(finding)}`;
}

export function reportHtml(
  diagnosis: Diagnosis,
  state: Report,
  remarks: readonly string[],
  label: BundleLabel,
): string {
  const { model, sdk, mac, firmware, wifi, ip } = state;
  return markup`<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>Support report for ${mac ?? "an unknown module"}</title><style>${new Html(STYLE)}</style>
<h1>${diagnosis.verdict}</h1>
<p>Made on ${inUtc(label.created)} by WGM Console ${label.console}.</p>
${label.note ? markup`<h2>Note from the user</h2>\n<p class="note">${label.note}</p>` : ""}
${remarks.map((remark) => markup`<p>${remark}</p>\n`)}
<h2>Health check</h2>
${diagnosis.listenedMs === undefined ? "" : markup`<p>${describeListening(diagnosis.listenedMs)}</p>`}
${diagnosis.layers.map(layer)}
${diagnosis.earlier.length > 0 ? markup`<h2>Earlier, and not seen since</h2>\n${diagnosis.earlier.map(finding)}` : ""}
${table("Module", [
  ["Model", model],
  ["SDK", sdk],
  ["MAC", mac],
  ["Firmware", firmware?.version],
  ["Wi-Fi", wifi.summary],
  ["Address", ip.address],
  ["Mask", ip.netmask],
  ["Gateway", ip.gateway],
  ["DNS", ip.dns.map((server) => server ?? "unknown").join(", ")],
])}
${table(
  "Last scan",
  state.networks.map(({ ssid, bssid, channel, rssi }) => [ssid, bssid, `channel ${channel}`, `${rssi} dBm`]),
)}
${table(
  "Endpoints",
  state.endpoints?.map(({ index, type, local, remote }) => [index, type, local ?? "", remote ?? ""]),
)}
${table(
  "Stored keys",
  state.psKeys?.map(({ key, name, value }) => [key, name, value]),
)}
${table(
  "Certificates",
  state.certificates?.map(({ subject, type, store, fingerprint }) => [subject, type, store, fingerprint]),
)}
</html>
`.text;
}
