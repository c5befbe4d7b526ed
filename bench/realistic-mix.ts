import { command, event } from "../src/protocol/messages.ts";
import { utf8 } from "../src/protocol/text.ts";
import { Random } from "../src/simulator/random.ts";

/** A thousand messages as a busy module has them: socket data, sends and their responses, scan results, pins and timers. */
export function realisticMix() {
  const random = new Random(1);
  const payload = () => random.bytes(random.between(8, 240));
  const makers = [
    () => [event("endpoint_data", { endpoint: 4, data: payload() })],
    () => [event("endpoint_data", { endpoint: 4, data: payload() })],
    () => [
      command("endpoint_send", { endpoint: 4, data: payload() }),
      { kind: "response", name: "endpoint_send", fields: { result: 0, endpoint: 4 } },
    ],
    () => [event("tcpip_udp_data", { endpoint: 5, source_address: "192.168.1.7", source_port: 5000, data: payload() })],
    () => [
      event("sme_scan_result", {
        bssid: `02:00:00:00:00:${random.between(10, 30)}`,
        channel: 6,
        rssi: -random.between(40, 90),
        snr: 20,
        secure: 1,
        ssid: utf8("Workshop"),
      }),
    ],
    () => [event("sme_signal_quality", { rssi: -random.between(40, 90), hw_interface: 0 })],
    () => [event("hardware_interrupt", { interrupts: 2, timestamp: random.between(0, 1e6) })],
    () => [event("hardware_soft_timer", { handle: 1 })],
    () => [event("endpoint_status", { endpoint: 4, type: 4, streaming: 1, destination: -1, active: 1, flags: 0 })],
  ];
  return Array.from({ length: 100 }, () => makers.flatMap((make) => make())).flat();
}
