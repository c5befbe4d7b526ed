/** Where a station has files without their folders, a profile's paths are matched by their last part. */
export function baseName(path: string): string {
  return path.split(/[\\/]/).at(-1) as string;
}
