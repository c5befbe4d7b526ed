import type { ReactNode } from "react";
import { hexNumber } from "../../../protocol/bytes.ts";
import { printable } from "../../../protocol/text.ts";
import { describeVerdict } from "../../../protocol/tls-flags.ts";
import { Card, Empty } from "../../controls/card.tsx";
import { Note } from "../../controls/note.tsx";
import { useMirror } from "../../state/module.ts";

export function VerdictsCard(): ReactNode {
  const { verdicts, authMode, hostname } = useMirror((mirror) => mirror.endpoints);
  if (!verdicts) return null;
  return (
    <Card title="Last TLS verification">
      {verdicts.length === 0 && (
        <Empty>{authMode === 0 ? "The server was not checked." : "No certificate has been checked."}</Empty>
      )}
      {verdicts.map((verdict) => (
        <Note key={verdict.depth} tone={verdict.flags ? "warn" : "good"}>
          {describeVerdict(verdict)}{" "}
          <code translate="no" className="text-xs">
            {hexNumber(verdict.flags, 4)}
          </code>
        </Note>
      ))}
      {verdicts.length > 0 && (
        <p className="text-muted text-xs">
          {hostname?.length ? `Host name, as last set here: ${printable(hostname)}.` : "No host name was set here."}{" "}
          {verdicts.some(({ flags }) => flags) &&
            "The manual does not explain these flags. The words assume that they are the flags of mbed TLS."}
        </p>
      )}
    </Card>
  );
}
