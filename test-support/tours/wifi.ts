import { vi } from "vitest";
import { acceptClient, disconnectClient, listClients } from "../../src/device/access-point/clients.ts";
import { configurePool } from "../../src/device/access-point/dhcp.ts";
import { startAccessPoint, startGroup } from "../../src/device/access-point/start.ts";
import { stopAccessPoint } from "../../src/device/access-point/stop.ts";
import { join } from "../../src/device/wifi/join.ts";
import { turnRadioOff } from "../../src/device/wifi/radio.ts";
import { scan } from "../../src/device/wifi/scan.ts";
import { addScanFilter, rankNetworks } from "../../src/device/wifi/scan-settings.ts";
import { readSignal } from "../../src/device/wifi/signal.ts";
import { stopWps } from "../../src/device/wifi/stop-wps.ts";
import { joinByWps } from "../../src/device/wifi/wps.ts";
import { utf8 } from "../../src/protocol/text.ts";
import { airActions } from "../../src/simulator/actions/air.ts";
import { failureOf, finish } from "../rig.ts";

async function asClient({ device, simulator }) {
  const { networks } = simulator.world;
  const [router] = networks;
  const crowd = Array.from({ length: 40 }, (_, index) => ({ ...router, bssid: `02:00:00:00:00:${10 + index}` }));
  simulator.world.networks = [...networks, ...crowd];
  await finish(addScanFilter(device, { ie_id: 221, ie_data: new Uint8Array() }));
  await finish(scan(device, {}));
  await finish(rankNetworks(device, 3));
  simulator.world.networks = networks;

  await failureOf(join(device, { ssid: router.ssid, password: utf8("not the one") }));
  await finish(device.call("sme_start_wps", {}));
  await finish(stopWps(device));
  await failureOf(joinByWps(device));
  airActions.pressWps(simulator, router.bssid);
  await finish(joinByWps(device));
  await finish(readSignal(device));
}

async function asOwner({ device, simulator, fault }) {
  const settings = { ssid: utf8("Tour"), channel: 1, security: "open", dhcp: true };
  fault("access-point-failure");
  await failureOf(startAccessPoint(device, settings));
  await failureOf(startGroup(device, settings));
  simulator.faults.clear("access-point-failure");

  await finish(startAccessPoint(device, settings));
  await finish(
    configurePool(device, { first: "192.168.1.50", mask: "255.255.255.0", leaseSeconds: 60, routing: true }),
  );
  const mac = airActions.clientArrives(simulator);
  await vi.advanceTimersByTimeAsync(1000);
  await finish(listClients(device));
  await finish(disconnectClient(device, mac));

  await finish(startGroup(device, settings));
  await finish(acceptClient(device, airActions.clientArrives(simulator)));
  await finish(stopAccessPoint(device));
}

/** Every event of class sme, and those of the DHCP server. */
export async function tour(bench) {
  await asClient(bench);
  await asOwner(bench);
  await finish(turnRadioOff(bench.device));
}
