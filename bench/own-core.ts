import { spawnSync } from "node:child_process";
import { cpus } from "node:os";

const LAST = cpus().length - 1;

function pin(cores) {
  spawnSync("taskset", ["--all-tasks", "--cpu-list", "--pid", cores, String(process.pid)]);
}

/**
 * Starts a host on all cores but one, and keeps that one for the simulator in this process. A real module has a processor
 * of its own; a simulator that shares the host's has to wait for it, and that would count against the host.
 */
export function awayFromModule(start) {
  pin(`1-${LAST}`);
  const started = start();
  pin("0");
  return started;
}

export function shareAllCores() {
  pin(`0-${LAST}`);
}
