import type { Command } from "commander";

export function rosterCommand(_program: Command): void {}
