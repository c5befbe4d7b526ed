import type { ScanRound } from "../device/survey/state.ts";
import type { Network } from "../device/wifi/scan-state.ts";
import { networkName, securityOf } from "../device/wifi/status.ts";
import { toCsv } from "./csv.ts";

/** They do not overlap each other, and are allowed everywhere. */
const CLEAR_CHANNELS = [1, 6, 11];
/** A signal is 22 MHz wide and channels are 5 MHz apart, so it reaches this many channels to either side. */
const REACH = 22 / 5;

/** A signal moves by about this much from one scan to the next. */
const CLEAR_LEAD_DB = 3;

export interface SurveyedNetwork {
  network: Network;
  /** For each scan, its signal, or undefined if it was not heard. */
  signals: (number | undefined)[];
  mean: number;
  min: number;
  max: number;
  heard: number;
}

export interface ChannelLoad {
  channel: number;
  /** How many networks have it as their own. */
  networks: number;
  /** The mean power of all that overlaps it, or undefined if nothing does. */
  dbm: number | undefined;
}

/** Strongest first. */
export function surveyedNetworks(rounds: readonly ScanRound[]): SurveyedNetwork[] {
  const found = new Map<string, Pick<SurveyedNetwork, "network" | "signals"> & { heard: number[] }>();
  for (const [index, { networks }] of rounds.entries()) {
    for (const network of networks) {
      const { signals = new Array(rounds.length).fill(undefined), heard = [] } = found.get(network.bssid) ?? {};
      signals[index] = network.rssi;
      heard.push(network.rssi);
      found.set(network.bssid, { network, signals, heard });
    }
  }
  return [...found.values()]
    .map(({ network, signals, heard }) => {
      const mean = heard.reduce((sum, signal) => sum + signal) / heard.length;
      return { network, signals, mean, min: Math.min(...heard), max: Math.max(...heard), heard: heard.length };
    })
    .sort((a, b) => b.mean - a.mean);
}

export function channelLoads(rounds: readonly ScanRound[]): ChannelLoad[] {
  const inUse = new Map<number, { milliwatts: number; bssids: Set<string> }>();
  for (const { networks } of rounds)
    for (const { channel, rssi, bssid } of networks) {
      const use = inUse.get(channel) ?? { milliwatts: 0, bssids: new Set() };
      use.milliwatts += 10 ** (rssi / 10);
      use.bssids.add(bssid);
      inUse.set(channel, use);
    }
  return Array.from({ length: 13 }, (_, index) => {
    const channel = index + 1;
    let milliwatts = 0;
    for (const [other, use] of inUse) milliwatts += use.milliwatts * Math.max(0, 1 - Math.abs(other - channel) / REACH);
    return {
      channel,
      networks: inUse.get(channel)?.bssids.size ?? 0,
      dbm: milliwatts > 0 ? 10 * Math.log10(milliwatts / rounds.length) : undefined,
    };
  });
}

/** The quietest of 1, 6 and 11. A scan shows who is there and how loud, but not how busy they are. */
export function suggestChannel(loads: readonly ChannelLoad[]): number | undefined {
  const loudness = ({ dbm }: ChannelLoad): number => dbm ?? -200;
  return loads.filter(({ channel }) => CLEAR_CHANNELS.includes(channel)).sort((a, b) => loudness(a) - loudness(b))[0]
    ?.channel;
}

const CSV_HEAD = ["scan", "time", "ssid", "bssid", "channel", "rssi_dbm", "snr_db", "security"];

function csvRows(rounds: readonly ScanRound[]): (string | number)[][] {
  return rounds.flatMap(({ at, networks }, index) =>
    networks.map((network) => [
      index + 1,
      at === undefined ? "" : new Date(at).toISOString(),
      networkName(network),
      network.bssid,
      network.channel,
      network.rssi,
      network.snr,
      securityOf(network),
    ]),
  );
}

export function surveyCsv(rounds: readonly ScanRound[]): string {
  return toCsv(CSV_HEAD, csvRows(rounds));
}

/** The scans that were made in one place. */
export interface Spot {
  name: string;
  rounds: readonly ScanRound[];
}

export function spotsCsv(spots: readonly Spot[]): string {
  const rows = spots.flatMap(({ name, rounds }) => csvRows(rounds).map((row) => [...row, name]));
  return toCsv([...CSV_HEAD, "spot"], rows);
}

export interface ComparedNetwork {
  network: Network;
  /** For each spot. Undefined where it was not heard. */
  at: (SurveyedNetwork | undefined)[];
  /** The index of the spot where it is clearly strongest, among those where it is heard steadily. */
  best: number | undefined;
}

/** The mean of a few lucky scans says little about a spot. */
function isSteady({ heard, signals }: SurveyedNetwork): boolean {
  return heard > 1 && 2 * heard > signals.length;
}

/** Each network as it was heard at each spot. The strongest is first. */
export function compareSpots(spots: readonly Spot[]): ComparedNetwork[] {
  const heard = spots.map(({ rounds }) => surveyedNetworks(rounds));
  const networks = new Map(
    heard
      .flat()
      .sort((a, b) => b.mean - a.mean)
      .map(({ network }) => [network.bssid, network]),
  );
  return [...networks.values()].map((network) => {
    const at = heard.map((list) => list.find((each) => each.network.bssid === network.bssid));
    const [best, next] = at
      .filter((each) => each !== undefined)
      .filter(isSteady)
      .sort((a, b) => b.mean - a.mean);
    const isClear = best && (!next || best.mean - next.mean >= CLEAR_LEAD_DB);
    return { network, at, best: isClear ? at.indexOf(best) : undefined };
  });
}
