import { Crosshair, Save, Send } from "lucide-react";
import { type ReactNode, useEffect, useState } from "react";
import {
  checkedReply,
  fits,
  pathPattern,
  type Reply,
  replyBody,
  replyHeaders,
  replyStatus,
} from "../../../device/http/reply.ts";
import { METHODS } from "../../../device/http/requests.ts";
import { messageOf, type Problem } from "../../../protocol/failure.ts";
import { Button } from "../../controls/button.tsx";
import { Card } from "../../controls/card.tsx";
import { CheckField, SelectField, TextField } from "../../controls/fields.tsx";
import { useForm } from "../../controls/form.ts";
import { Note, ProblemNote } from "../../controls/note.tsx";
import { ProgressBar } from "../../controls/progress-bar.tsx";
import { Result } from "../../controls/result.tsx";
import { TextArea } from "../../controls/text-area.tsx";
import { useDraft } from "../../state/draft.ts";
import { useMirror, useWhyOffline } from "../../state/module.ts";
import { lastOf } from "../../state/outdated.ts";
import { useProcedure } from "../../state/procedure.ts";
import { useWorkspace } from "../../state/workspace.ts";
import { setAutomatic, useAutomatic } from "./automatic.ts";
import { saveReply, useSavedReplies } from "./saved-replies.ts";
import { replyName } from "./stored-replies.ts";

const METHOD_OPTIONS = [["any", "Any"], ...METHODS.map((method) => [method, method] as const)] as const;

/** Give it a new key to start again from another reply. */
export function ReplyCard({ initial }: { initial: Reply }): ReactNode {
  const workspace = useWorkspace();
  const { confirm } = workspace;
  const usesTyped = useAutomatic((state) => state.usesTyped ?? false);
  const requests = useMirror((mirror) => mirror.http.requests);
  const saved = useSavedReplies((state) => state.replies);
  const offline = useWhyOffline();
  const [method, setMethod] = useDraft("http reply card method", initial.method);
  const [problem, setProblem] = useState<Problem>();
  const form = useForm("http reply card", {
    path: { label: "For path", read: pathPattern, initial: initial.path },
    status: { label: "Status", read: replyStatus, initial: initial.status },
    headers: { label: "Headers", read: replyHeaders, initial: initial.headers },
    body: { label: "Body", read: replyBody, initial: initial.body },
  });
  const waiting = requests?.filter(({ status }) => status === "waiting") ?? [];

  const [path, status, headers, body] = (["path", "status", "headers", "body"] as const).map(
    (name) => form.field(name).value,
  ) as [string, string, string, string];
  const shown = [method, path, status, headers, body];
  const now = useProcedure("answerRequest", "answerRequest", shown);
  const next = useProcedure("answerNextRequest");
  const last = lastOf(now, next);
  const sending = now.running ? now : next.running && next.progress ? next : undefined;
  const [flaw, setFlaw] = useState<string>();
  useEffect(() => {
    try {
      setAutomatic(workspace, { typed: checkedReply({ method, path, status, headers, body }) });
      setFlaw(undefined);
    } catch (error) {
      setFlaw(`It cannot be used as it is now, so its last sound form answers. ${messageOf(error)}`);
    }
  }, [workspace, method, path, status, headers, body]);

  function withReply(use: (reply: Reply) => unknown): () => void {
    return form.submit((values) => {
      setProblem(undefined);
      use({ method, ...values });
    });
  }

  function sendNow(reply: Reply): void {
    const request = waiting.findLast((request) => fits(reply, request));
    if (request) now.run({ serial: request.serial, reply });
    else
      setProblem({
        kind: "input",
        message: `No waiting request fits ${replyName(reply)}.`,
        advice: "Check the method and the path.",
      });
  }

  async function save(reply: Reply): Promise<void> {
    const name = replyName(reply);
    const replaces = saved.some((other) => replyName(other) === name);
    const question = {
      title: "Replace the saved reply?",
      body: `The one for ${name} will be lost.`,
      action: "Replace",
    };
    if (!replaces || (await confirm(question))) setProblem(saveReply(reply));
  }

  return (
    <Card
      title="Reply"
      step={3}
      actions={
        <CheckField
          label="Answer with this reply"
          checked={usesTyped}
          onChange={(usesTyped) => setAutomatic(workspace, { usesTyped })}
        />
      }
    >
      <div className="grid @xl:grid-cols-[auto_1fr_1fr] grid-cols-[auto_1fr] gap-2">
        <SelectField<Reply["method"]> label="For method" value={method} options={METHOD_OPTIONS} onChange={setMethod} />
        <TextField {...form.field("path")} mono placeholder="/api/*" />
        <TextField {...form.field("status")} mono className="@xl:col-span-1 col-span-2" />
      </div>
      <div className="grid @xl:grid-cols-2 gap-2">
        <TextArea {...form.field("headers")} />
        <TextArea {...form.field("body")} />
      </div>
      <div className="flex flex-wrap gap-2">
        <Button
          icon={Crosshair}
          why={offline ?? (next.running && "A reply is armed already.")}
          onClick={withReply(next.run)}
        >
          Arm for the next request
        </Button>
        <Button
          icon={Send}
          busy={now.running}
          why={offline ?? (waiting.length === 0 && "No request is waiting. The module keeps a request for only 2 s.")}
          onClick={withReply(sendNow)}
        >
          Send now
        </Button>
        <Button icon={Save} onClick={withReply(save)}>
          Save
        </Button>
      </div>
      {usesTyped && flaw && <p className="text-warn text-xs">{flaw}</p>}
      {next.running && !next.progress && (
        <Note
          actions={
            <Button size="small" onClick={next.cancel}>
              Disarm
            </Button>
          }
        >
          Armed. The next fitting request gets the reply as it was when you armed it.
        </Note>
      )}
      {sending && <ProgressBar label="Sending the reply" progress={sending.progress} onCancel={sending.cancel} />}
      {!problem && <Result<unknown> of={last}>The reply was sent.</Result>}
      <ProblemNote problem={problem ?? last.problem} />
    </Card>
  );
}
