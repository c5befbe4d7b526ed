import type { Command } from "commander";
import type { CaptureOptions } from "../../diagnostics/captures/read-segments.ts";
import { lengthText, OUTAGE_LAYERS, type Outage } from "../../diagnostics/outages/outage.ts";
import { OutageFinder } from "../../diagnostics/outages/report.ts";
import { dateAndTime } from "../../protocol/time-of-day.ts";
import type { Ending } from "../../protocol/traffic.ts";
import { readCaptureFile, withCaptureOptions } from "../capture-file.ts";
import { examples, type OutputOptions } from "../options.ts";
import { print, printAll } from "../output.ts";

const HEAD = ["START", "LENGTH", "LAYER", "REASON", "ACCESS POINT", "SIGNAL", "FRAME"];

function cellsOf({ start, lengthMs, recovered, layer, reason, bssid = "", rssi, seq }: Outage): (string | number)[] {
  const when = start ? [dateAndTime(start), `${lengthText(lengthMs)}${recovered ? "" : " or more"}`] : ["", ""];
  return [...when, OUTAGE_LAYERS[layer], reason, bssid, rssi === undefined ? "" : `${rssi} dBm`, seq];
}

async function outages(
  file: string,
  other: string | undefined,
  options: CaptureOptions & OutputOptions,
): Promise<void> {
  const finder = new OutageFinder();
  let ending: Ending | undefined;
  const onEnding = (noted: Ending): void => {
    ending = noted;
  };
  for await (const batch of readCaptureFile(other ? [file, other] : [file], { ...options, onEnding, views: true }))
    for (const traffic of batch) finder.see(traffic);
  const { outages, gaps, summary, msByAccessPoint: _, ...figures } = finder.conclude(ending);
  printAll(
    options,
    outages.map((outage) => ({ kind: "outage", ...outage })),
    HEAD,
    cellsOf,
  );
  if (options.json) for (const gap of gaps) print(options, { kind: "gap", ...gap }, []);
  print(
    options,
    { kind: "summary", outages: outages.length, ...figures },
    outages.length > 0 ? ["", ...summary] : summary,
  );
}

export function outagesCommand(program: Command): void {
  withCaptureOptions(program.command("outages"))
    .description("list when and why a unit was cut off, and what its outages have in common")
    .argument("<file>", "a capture, a bundle or a recorded folder")
    .argument("[other]", "a second file with the other direction; the two are merged by time")
    .option("--json", "print one JSON object a line")
    .addHelpText("after", examples("wgm outages week.pcapng", "wgm outages support.zip --json"))
    .action(outages);
}
