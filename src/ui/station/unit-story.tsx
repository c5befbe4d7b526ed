import type { ReactNode } from "react";
import { harmless } from "../../protocol/text.ts";
import { dateAndTime } from "../../protocol/time-of-day.ts";
import type { Claim } from "../../provisioning/ledger/ledger.ts";
import { describeLabels, describeRevocations } from "../../provisioning/ledger/wording.ts";
import { Note } from "../controls/note.tsx";

/** What has happened to a unit outside its attempts: its labels, a scrap, revocations and replacements. */
export function UnitStory({ claim }: { claim: Claim }): ReactNode {
  const { serial, state, settled } = claim;
  const labels = describeLabels({
    ...claim,
    labels: claim.labels?.map((print) => ({ ...print, at: dateAndTime(print.at) })),
  });
  return (
    <>
      {describeRevocations(claim, dateAndTime).map((line) => (
        <Note key={line} tone="warn">
          {harmless(line)}
        </Note>
      ))}
      {state === "scrapped" && !claim.closedBy && settled && (
        <Note tone="warn">{harmless(`${settled.by} scrapped ${serial} at ${dateAndTime(settled.at)}.`)}</Note>
      )}
      {labels.length > 0 && (
        <ul aria-label="Labels" className="wrap-anywhere">
          {labels.map((line) => (
            <li key={line}>{harmless(line)}</li>
          ))}
        </ul>
      )}
    </>
  );
}
