import type { Command } from "commander";

export function dfuCommand(_program: Command): void {}
