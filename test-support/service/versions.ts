export function versionContract() {}
