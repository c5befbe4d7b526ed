import { hazardOf } from "../../device/hazards.ts";
import { parseCommand, splitWords, withoutSecrets } from "../../protocol/command-line.ts";
import { Failure, type Problem } from "../../protocol/failure.ts";
import type { Command } from "../../protocol/messages.ts";
import { useWhyOffline } from "../state/module.ts";
import { usePreferences } from "../state/preferences.ts";
import { useProcedure } from "../state/procedure.ts";
import { HISTORY_LIMIT } from "../state/stored-preferences.ts";
import { useWorkspace } from "../state/workspace.ts";
import { useCommandDraft } from "./command-draft.ts";

function remember(line: string): void {
  usePreferences.setState(({ history }) => ({
    history: [...history.filter((old) => old !== line), line].slice(-HISTORY_LIMIT),
  }));
}

function parseLine(line: string, lead: string): Command {
  try {
    return parseCommand(splitWords(line));
  } catch (error) {
    throw error instanceof Failure ? new Failure(error.kind, lead + error.message, error.advice) : error;
  }
}

export interface LineSender {
  running: boolean;
  /** Of the last command that was sent. */
  problem: Problem | undefined;
  /** Every line is read before the first is sent, and a line that fails ends the series. It throws if none can be sent. */
  send(lines: readonly string[], onSent?: () => void): Promise<void>;
}

export function useLineSender(): LineSender {
  const workspace = useWorkspace();
  const { edition } = useCommandDraft();
  const job = useProcedure("send", "send", [edition]);
  const offline = useWhyOffline();

  async function send(lines: readonly string[], onSent?: () => void): Promise<void> {
    const commands = lines.map((line, index) => parseLine(line, lines.length > 1 ? `Line ${index + 1}: ` : ""));
    if (offline) throw new Failure("port", offline);
    if (lines.length > 1) {
      const body = lines.map(withoutSecrets).join("\n");
      if (!(await workspace.confirm({ title: `Send these ${lines.length} commands?`, body, action: "Send" }))) return;
    }
    for (const [index, command] of commands.entries()) {
      // A line that the user may still decline stays in the field until it is sent.
      const asks = hazardOf(command, workspace.readMirror()) !== undefined;
      remember(withoutSecrets(lines[index] as string));
      if (!asks) onSent?.();
      if (!(await job.run(command, asks ? onSent : undefined))) return;
    }
  }

  return { running: job.running, problem: job.problem, send };
}
