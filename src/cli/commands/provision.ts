import type { Command } from "commander";

export function provisionCommand(_program: Command): void {}
