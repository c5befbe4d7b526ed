import { expect, test } from "vitest";
import { connected, finish, onFakeClock } from "../../test-support/rig.ts";
import { survey } from "../device/survey/survey.ts";
import { utf8 } from "../protocol/text.ts";
import { channelLoads, suggestChannel, surveyCsv, surveyedNetworks } from "./survey.ts";

onFakeClock();

const heard = (id, channel, rssi, name = "x") => ({
  bssid: `02:00:00:00:00:0${id}`,
  channel,
  rssi,
  snr: 9,
  secure: 1,
  ssid: utf8(name),
});

test("gathers whole scans until it is stopped, and not the one that was cut short", async () => {
  const { device } = await connected();
  const controller = new AbortController();
  device.changed.add(
    ({ survey, scan }) => survey.rounds.length === 3 && scan.scanning && scan.networks.length > 0 && controller.abort(),
  );
  await finish(survey(device, { pauseMs: 1000 }, controller));
  expect(device.state.survey.rounds.map(({ networks }) => networks.length)).toEqual([8, 8, 8]);
});

test("follows each network over time, with gaps where it was not heard", () => {
  const rounds = [[heard(1, 1, -50)], [heard(2, 6, -80)], [heard(1, 1, -60)]].map((networks) => ({ networks }));
  expect(surveyedNetworks(rounds)).toMatchObject([
    { signals: [-50, undefined, -60], mean: -55, min: -60, max: -50, heard: 2 },
    { heard: 1 },
  ]);
});

test("weighs crowding by power and overlap, not by count", () => {
  const loads = channelLoads([{ networks: [heard(1, 3, -40), heard(2, 11, -85), heard(3, 11, -85)] }]);
  expect(loads[10]).toEqual({ channel: 11, networks: 2, dbm: expect.closeTo(-82, 1) });
  expect(suggestChannel(loads)).toBe(11);
});

test("exports a name that looks like a formula as text", () => {
  expect(surveyCsv([{ at: 0, networks: [heard(1, 6, -47, "=1+1")] }])).toContain(
    `1,1970-01-01T00:00:00.000Z,"'=1+1",02:00:00:00:00:01,6,-47,9,secured`,
  );
});
