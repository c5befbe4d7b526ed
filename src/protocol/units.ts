export const MIB = 1024 * 1024;
export const HOUR_MS = 3_600_000;
export const DAY_MS = 24 * HOUR_MS;

/** With commas between the thousands. */
export function formatCount(count: number): string {
  return count.toLocaleString("en");
}

/** Such as `1 unit` or `1,000 units`. */
export function formatUnits(count: number): string {
  return `${formatCount(count)} ${count === 1 ? "unit" : "units"}`;
}

export function formatSize(bytes: number): string {
  if (bytes < 1024) return `${Math.round(bytes)} B`;
  return bytes < MIB ? `${(bytes / 1024).toFixed(1)} KiB` : `${(bytes / MIB).toFixed(1)} MiB`;
}

const SECONDS_IN = { d: 86_400, h: 3600, min: 60, s: 1 };

/** Such as `2 min 5 s`. */
export function formatDuration(seconds: number): string {
  let left = Math.ceil(seconds);
  const parts: string[] = [];
  for (const [unit, size] of Object.entries(SECONDS_IN)) {
    if (left >= size) parts.push(`${Math.floor(left / size)} ${unit}`);
    left %= size;
  }
  return parts.join(" ") || "0 s";
}
