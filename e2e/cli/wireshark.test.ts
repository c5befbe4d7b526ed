import { execFileSync, spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { writePcapng } from "../../src/diagnostics/captures/pcapng-writer.ts";
import { trafficOf } from "../../test-support/any-traffic.ts";
import { FRAMES, hex, senderOf } from "../../test-support/frames.ts";
import { runWgm } from "../../test-support/run-wgm.ts";
import { scratchFile } from "../support/simulated.ts";
import { wgm } from "../support/wgm.ts";

const LACKS_WIRESHARK = spawnSync("tshark", ["-v"]).status !== 0;
const MORE = [
  "880e0100010004000100 5b00050000000500",
  "88080502031000000001ff01",
  "ff0001",
  "880c010001000100010001000100 7f00",
];

function everyKindOfFrame() {
  const items = [
    ...FRAMES.map((frame) => ({ from: senderOf(frame), bytes: hex(frame.hex) })),
    ...MORE.map((text) => ({ from: "module", bytes: hex(text) })),
  ];
  return scratchFile("all.pcapng", writePcapng(trafficOf(items)));
}

const decoded = async (file) => (await runWgm(["decode", file, "--json", "--show-secrets"])).rows();

test.skipIf(LACKS_WIRESHARK)(
  "tshark with our dissector agrees with wgm decode on every name and field (needs tshark)",
  async () => {
    const [capture, dissector] = [everyKindOfFrame(), scratchFile("wgm.lua")];
    await wgm(["dissector", dissector]);
    const output = execFileSync("tshark", ["-X", `lua_script:${dissector}`, "-r", capture, "-T", "json", "-J", "wgm"], {
      maxBuffer: 1e8,
      stdio: "pipe",
    });
    const packets = JSON.parse(output).map(({ _source }) => _source.layers.wgm);
    const rows = await decoded(capture);
    expect(packets).toHaveLength(983 + MORE.length);
    for (const [index, { kind, name, fields = {} }] of rows.entries()) {
      const { "wgm.kind": theirKind, "wgm.name": theirName, ...theirs } = packets[index];
      // Wireshark prints a number as text, puts colons between bytes, and has no field for an empty array.
      const asOurs = ([filter, text]) => {
        const field = filter.replace(`wgm.${kind}.${name}.`, "");
        return [
          field,
          typeof fields[field] === "number"
            ? Number(text)
            : /[:.]/.test(fields[field])
              ? text
              : text.replaceAll(":", ""),
        ];
      };
      expect([theirKind, theirName, Object.entries(theirs).map(asOurs)]).toEqual([
        kind,
        name,
        Object.entries(fields).filter(([, value]) => value !== ""),
      ]);
    }
  },
);

test.skipIf(LACKS_WIRESHARK)(
  "reads the same after editcap has rewritten, commented or trimmed the file (needs editcap)",
  async () => {
    const [capture, rewritten] = [everyKindOfFrame(), scratchFile("rewritten.pcapng")];
    const rows = await decoded(capture);
    execFileSync("editcap", ["-a", "5:a remark", "--capture-comment", "seen", capture, rewritten], { stdio: "pipe" });
    expect(await decoded(rewritten)).toEqual(rows);
    execFileSync("editcap", ["-r", capture, rewritten, "1-10"], { stdio: "pipe" });
    expect(await decoded(rewritten)).toEqual(rows.slice(0, 10));
  },
);
