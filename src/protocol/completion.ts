import { commandsLike, paramsOf } from "./command-line.ts";
import { describeField } from "./describe.ts";
import { COMMANDS, isCommandName } from "./messages.ts";

export interface Completion {
  label: string;
  detail: string;
  /** The whole line once this is chosen. */
  line: string;
}

/** What could come next on a partly typed command line: a command, a field, or a field's named value. */
export function complete(typed: string): Completion[] {
  const line = typed.trimStart();
  const words = line.replace(/"[^"]*"|'[^']*'/g, (quoted) => "x".repeat(quoted.length)).split(/\s+/);
  const [name = ""] = words;
  if (words.length === 1) {
    return commandsLike(name).map((label) => ({
      label,
      detail: COMMANDS[label].help,
      line: paramsOf(label).length > 0 ? `${label} ` : label,
    }));
  }
  if (!isCommandName(name) || words.some((word) => /["']/.test(word))) return [];
  const last = (words.at(-1) as string).toLowerCase();
  const before = line.slice(0, line.length - last.length);
  const [key = "", value] = last.split("=");
  if (value === undefined) {
    const used = words.slice(1, -1).map((word) => word.toLowerCase().split("=")[0]);
    return paramsOf(name)
      .filter((slot) => slot.name.toLowerCase().startsWith(key) && !used.includes(slot.name.toLowerCase()))
      .map((slot) => ({ label: `${slot.name}=`, detail: describeField(slot.field), line: `${before}${slot.name}=` }));
  }
  const slot = paramsOf(name).find((slot) => slot.name.toLowerCase() === key);
  return Object.entries(slot?.field.names ?? {})
    .filter(([label]) => label.startsWith(value))
    .map(([label, number]) => ({ label, detail: String(number), line: `${before}${slot?.name}=${label} ` }));
}
