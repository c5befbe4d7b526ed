/** Such as `17:02:30`. A capture of bare bytes has no times. */
export function timeOfDay(at: number | undefined): string {
  return at === undefined ? "" : new Date(at).toTimeString().slice(0, 8);
}

/** Such as `2026-03-02 17:02:30`, in local time. */
export function dateAndTime(at: number | string): string {
  return new Date(at).toLocaleString("sv");
}
