import type { Command } from "commander";

export function apCommand(_program: Command): void {}
