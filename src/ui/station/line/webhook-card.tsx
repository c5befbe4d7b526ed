import { useQuery } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { harmless } from "../../../protocol/text.ts";
import { CONSEQUENCE_OF_NO_WEBHOOK, describeWebhook } from "../../../provisioning/ledger-client/wording.ts";
import { Button } from "../../controls/button.tsx";
import { Card } from "../../controls/card.tsx";
import { confirm } from "../../controls/confirm.tsx";
import { CopyButton } from "../../controls/copy-button.tsx";
import { PasswordField, TextField } from "../../controls/fields.tsx";
import { ProblemNote } from "../../controls/note.tsx";
import { useDraft } from "../../state/draft.ts";
import { problemOf, useChange } from "../station-state.ts";
import { call, LINE_KEY } from "./calls.ts";

const REFRESH_MS = 5000;

export function WebhookCard(): ReactNode {
  const [url, setUrl] = useDraft("station webhook url", "");
  const { data, error } = useQuery({
    queryKey: [...LINE_KEY, "webhook"],
    queryFn: () => call("webhook", {}),
    refetchInterval: REFRESH_MS,
    gcTime: 0,
  });
  const set = useChange<string>();
  const removal = useChange();
  const secret = data && set.data;

  async function renew(): Promise<void> {
    const body =
      "For 24 hours, posts are signed with both secrets. Give the receiver the new secret within that time. The backlog stays.";
    if (await confirm({ title: "Make a new secret?", body, action: "Make a new secret" }))
      set.mutate(() => call("renew-webhook-secret", {}));
  }

  async function remove(): Promise<void> {
    if (await confirm({ title: "Stop posting records?", body: CONSEQUENCE_OF_NO_WEBHOOK, action: "Stop posting" }))
      removal.mutate(() => call("remove-webhook", {}));
  }

  return (
    <Card
      title="Webhook"
      actions={
        data && (
          <>
            <Button size="small" onClick={renew}>
              New secret
            </Button>
            <Button size="small" onClick={remove}>
              Stop posting
            </Button>
          </>
        )
      }
    >
      {data !== undefined && (
        <p className={`wrap-anywhere ${data?.problem ? "text-bad" : "text-muted"}`}>
          {harmless(describeWebhook(data))}
        </p>
      )}
      <form
        onSubmit={(event) => {
          event.preventDefault();
          set.mutate(() => call("set-webhook", { url: url.trim() }));
        }}
      >
        <TextField
          label="Post records to"
          placeholder="https://"
          value={url}
          onChange={setUrl}
          after={
            <Button type="submit" busy={set.isPending}>
              Set
            </Button>
          }
        />
      </form>
      {secret && (
        <div className="flex items-end gap-1">
          <PasswordField
            label="Secret for the receiver"
            readOnly
            value={secret}
            onChange={() => {}}
            className="flex-1"
          />
          <CopyButton label="Copy the secret" text={() => secret} />
        </div>
      )}
      <ProblemNote problem={problemOf(set.error ?? removal.error)} />
      {error && <p className="text-muted text-xs">The backlog cannot be read just now.</p>}
    </Card>
  );
}
