import { FAILED_ATTEMPT } from "./input-files.ts";

const JOINED = ["wifi join Guest"];
const FOUND_A_FAULT = [0, 1];
const STATION = "--ledger line1 --labels labels.zpl";

export const NOT_TIMED = {
  "provision sockets": "It needs adapters on USB.",
  "ledger clear": "It needs a serial that two stations have given out. It adds one fact, as provision settle does.",
  "script lsp": "An editor drives it. Its work is that of script check.",
};

/**
 * Lines that use the files of `input-files.ts`, or what the crowded module holds. They run in this order, after all others.
 * A line can have `before` lines that are not timed, a file as its `input`, and another `status`. A server is ended once it listens.
 */
export const LINES = {
  serve: { line: "serve --listen 127.0.0.1:0 --json", isServer: true },
  simulate: { line: "simulate --script main.bgs --listen 127.0.0.1:0 --json", isServer: true },
  "wifi off": { line: "wifi off", before: JOINED },
  socket: { line: "socket tcp://192.0.2.7:7 --quit-after 0.05", input: "data.bin", before: JOINED },
  "endpoint open": { line: "endpoint open tcp://192.0.2.7:7", before: JOINED },
  forward: { line: "forward tcp://192.0.2.7:7 --listen 127.0.0.1:0 --json", isServer: true, before: JOINED },
  speed: { line: "speed tcp://192.0.2.7:7", before: JOINED },
  dfu: "dfu app.dfu",
  "ps backup": "ps backup backup.json",
  "ps restore": { line: "ps restore settings.json", before: ["ps erase --all"] },
  "cert add": "cert add bundle.pem --subject Root",
  "cert add-key": "cert add-key certificates/ec.key --cert certificates/ec.pem",
  "cert delete": "cert delete $fingerprint",
  "sd ls": "sd ls -r",
  "sd rm": "sd rm -r /many",
  "sd mv": "sd mv /many /moved",
  "sd get": ["sd get /large.bin large.bin", "sd get /many fetched"],
  "sd put": ["sd put data.bin", "sd put many /new"],
  "clock alarm": "clock alarm 2032-05-17T09:31:00",
  "script check": "script check main.bgs",
  "script run": "script run main.bgs --for 0.1",
  test: ["test scenario.yaml", "test scenario.yaml --junit results.xml --coverage lcov.info"],
  export: ["export commands.pcapng --to bgscript", "export commands.pcapng --to c"],
  monitor: "monitor --duration 0.1",
  tap: "tap --module $module --duration 0.1",
  record: "record week --duration 0.1",
  decode: [
    "session.pcapng",
    "session.pcapng --json",
    "session.pcapng --follow",
    "session.pcapng --save saved.pcapng",
    "session.log",
    "support.zip",
  ].map((rest) => `decode ${rest}`),
  doctor: [
    "doctor --bundle live.zip",
    "doctor --capture session.pcapng --bundle again.zip",
    "doctor --ledger line1",
  ].map((line) => ({
    line,
    status: FOUND_A_FAULT,
  })),
  outages: { line: "outages session.pcapng", status: FOUND_A_FAULT },
  diff: { line: "diff support.zip other.zip", status: 1 },
  roster: ["roster units.csv", "roster orders.xlsx"],
  provision: [`provision product.yaml ${STATION} --dry-run`, `provision product.yaml ${STATION}`],
  "provision convert": "provision convert old.yaml new.yaml --ledger line1",
  "provision records": ["--search SN000042", "--csv"].map((rest) => `provision records --ledger line1 ${rest}`),
  "provision certificates": "provision certificates --ledger line1",
  "provision revoke": "provision revoke SN000042 --reason stolen --ledger line1",
  "provision replace": "provision replace SN000043 --reason broken --ledger line1",
  "provision figures": "provision figures --ledger line1",
  "provision reprint": `provision reprint SN000044 product.yaml ${STATION} --reason torn`,
  "provision settle": "provision settle SN000045 scrap --ledger line1",
  "provision capture": `provision capture ${FAILED_ATTEMPT} failed.pcapng --ledger line1`,
  apply: "apply new-ca.yaml",
  "change pack": "change pack new-ca.yaml packed.json --ledger line1",
  "change import": {
    line: "change import receipt.json --ledger line1",
    before: [`provision product.yaml ${STATION}`, "apply new-ca.yaml --receipt receipt.json"],
  },
  ledger: { line: "ledger --data second --listen 127.0.0.1:0 --json", isServer: true },
  "ledger import": "ledger import line1",
  "ledger publish": "ledger publish product.yaml",
  "ledger roster": "ledger roster orders.xlsx",
  "provision send": {
    line: "provision send --ledger $service",
    before: ["provision --product Thermostat --ledger $service --labels labels.zpl --reserve 5"],
  },
  "ledger products": "ledger products",
  "ledger rosters": "ledger rosters",
  "ledger line": "ledger line",
  "ledger unit": "ledger unit SN000046",
  "ledger export": "ledger export ledger.jsonl",
  "ledger release": "ledger release admin",
  "ledger webhook": "ledger webhook",
  "ledger retire": "ledger retire units.csv",
  "ledger withdraw": "ledger withdraw Thermostat",
};
