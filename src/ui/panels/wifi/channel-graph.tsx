import type { ReactNode } from "react";
import { ALL_CHANNELS } from "../../../device/wifi/channels.ts";
import type { Network } from "../../../device/wifi/scan-state.ts";
import { networkName } from "../../../device/wifi/status.ts";

const LEVELS_DBM = [-40, -60, -80];
const [TOP_DBM, FLOOR_DBM] = [-25, -100];
/** A 20 MHz signal covers two channels on either side of its own. */
const REACH = 2;
const PLOT_HEIGHT = 150;
const LABEL_LENGTH = 14;

/** In percent of the width, leaving room on the left for the scale. */
function xOf(channel: number): number {
  return 6 + ((channel - 1 + REACH) / (12 + 2 * REACH)) * 94;
}

function yOf(rssi: number): number {
  return ((TOP_DBM - Math.max(FLOOR_DBM + 2, Math.min(TOP_DBM - 7, rssi))) / (TOP_DBM - FLOOR_DBM)) * PLOT_HEIGHT;
}

function curveOf({ channel, rssi }: Network): string {
  const [left, right, top] = [xOf(channel - REACH), xOf(channel + REACH), yOf(rssi)];
  const shoulder = (right - left) * 0.08;
  return `M${left},${PLOT_HEIGHT} C${left + shoulder},${top} ${left + 2 * shoulder},${top} ${xOf(channel)},${top} S${right - shoulder},${top} ${right},${PLOT_HEIGHT}`;
}

/** Where two labels would collide, the earlier network keeps its own. */
function labelled(networks: readonly Network[]): Network[] {
  const kept: Network[] = [];
  for (const network of networks) {
    const collides = (other: Network): boolean =>
      Math.abs(other.channel - network.channel) < 3 && Math.abs(yOf(other.rssi) - yOf(network.rssi)) < 12;
    if (!kept.some(collides)) kept.push(network);
  }
  return kept;
}

function shortName(network: Network): string {
  const characters = [...networkName(network)];
  return characters.length > LABEL_LENGTH ? `${characters.slice(0, LABEL_LENGTH - 1).join("")}…` : characters.join("");
}

export function ChannelGraph({
  networks,
  marked,
}: {
  networks: readonly Network[];
  marked: string | undefined;
}): ReactNode {
  const markedFirst = networks.toSorted((a, b) => Number(b.bssid === marked) - Number(a.bssid === marked));
  return (
    <svg
      role="img"
      aria-label="Signal strength in dBm by channel, and where networks overlap"
      height={PLOT_HEIGHT + 20}
      className="w-full text-[11px]"
    >
      {LEVELS_DBM.map((level) => (
        <g key={level}>
          <line x1="26" x2="100%" y1={yOf(level)} y2={yOf(level)} className="stroke-line" />
          <text y={yOf(level) + 4} className="fill-muted">
            {level}
          </text>
        </g>
      ))}
      <svg aria-hidden="true" viewBox={`0 0 100 ${PLOT_HEIGHT}`} preserveAspectRatio="none" height={PLOT_HEIGHT}>
        {networks.map((network) => (
          <path
            key={network.bssid}
            d={curveOf(network)}
            vectorEffect="non-scaling-stroke"
            className={
              network.bssid === marked ? "fill-accent/30 stroke-2 stroke-accent" : "fill-accent/10 stroke-accent/60"
            }
          />
        ))}
      </svg>
      <line x1="26" x2="100%" y1={PLOT_HEIGHT} y2={PLOT_HEIGHT} className="stroke-edge" />
      {ALL_CHANNELS.map((channel) => (
        <text key={channel} x={`${xOf(channel)}%`} y={PLOT_HEIGHT + 15} textAnchor="middle" className="fill-muted">
          {channel}
        </text>
      ))}
      {labelled(markedFirst).map((network) => (
        <text
          key={network.bssid}
          x={`${xOf(network.channel)}%`}
          y={yOf(network.rssi) - 4}
          textAnchor="middle"
          className={`fill-ink ${network.bssid === marked ? "font-semibold" : ""}`}
        >
          {shortName(network)}
        </text>
      ))}
    </svg>
  );
}
