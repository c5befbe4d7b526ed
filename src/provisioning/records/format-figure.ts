export function formatFigure(value: number | null): string {
  return value === null ? "none" : String(Number(value.toPrecision(Math.abs(value) < 10 ? 3 : 5)));
}
