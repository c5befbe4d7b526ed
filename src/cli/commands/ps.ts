import type { Command } from "commander";

export function psCommand(_program: Command): void {}
