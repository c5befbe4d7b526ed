import { vi } from "vitest";
import { setServers } from "../../src/device/http/servers.ts";
import { addPath, setDetailedErrors } from "../../src/device/http/settings.ts";
import { lookUp } from "../../src/device/network/look-up.ts";
import { startMdns, stopMdns } from "../../src/device/network/mdns.ts";
import { addService, startService, stopService } from "../../src/device/network/services.ts";
import { joinWorkshop, visit } from "../on-network.ts";
import { failureOf, finish } from "../rig.ts";

/** Makes the simulator emit every event of addresses, names, services and the web server. */
export async function tour(bench) {
  const { device, simulator } = bench;
  await joinWorkshop(bench);
  await finish(lookUp(device, { name: "example.com" }));
  await finish(lookUp(device, { name: "printer.local" }));

  await failureOf(startMdns(device, { name: "printer" }));
  await finish(startMdns(device, { name: "bench" }));
  const service = await finish(
    addService(device, { instance: "Bench", type: "http", protocol: "tcp", port: 80, attributes: [] }),
  );
  await finish(stopService(device, service));
  bench.fault("name-conflict");
  await failureOf(startService(device, service));
  simulator.faults.clear("name-conflict");
  await finish(stopMdns(device));

  await finish(setServers(device, { http: true }));
  await finish(addPath(device, { path: "/api", resource: 1 }));
  await finish(visit(bench, "/api", { method: "POST", body: "unanswered" }));
  await finish(setDetailedErrors(device, true));
  await finish(visit(bench, "/api"));
  await vi.advanceTimersByTimeAsync(100);
}
