/** Such as `17:02:30`. A capture of bare bytes has no times. */
export function timeOfDay(at: number | undefined): string {
  return at === undefined ? "" : new Date(at).toTimeString().slice(0, 8);
}
