// The package is held at 1.5.1, which has no types: loading 1.6.0 crashes Node 20.
declare module "fs-native-extensions" {
  /** Takes an exclusive lock on an open file. False if another holds it. */
  export function tryLock(descriptor: number): boolean;
}
