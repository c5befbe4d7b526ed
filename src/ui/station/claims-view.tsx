import { useMutation, useQuery } from "@tanstack/react-query";
import { Fragment, type ReactNode } from "react";
import { harmless } from "../../protocol/text.ts";
import { dateAndTime } from "../../protocol/time-of-day.ts";
import { VERDICTS, type Verdict } from "../../provisioning/ledger/facts.ts";
import { type Claim, hasFailed } from "../../provisioning/ledger/ledger.ts";
import { consequenceOf, describeClaim, whyNotSettled } from "../../provisioning/ledger/wording.ts";
import type { SetupView } from "../../worker/station/api.ts";
import { Button } from "../controls/button.tsx";
import { Card, Empty } from "../controls/card.tsx";
import { confirm } from "../controls/confirm.tsx";
import { TextField } from "../controls/fields.tsx";
import { ProblemNote } from "../controls/note.tsx";
import { type Column, Table } from "../controls/table.tsx";
import { useDraft } from "../state/draft.ts";
import { LockCard } from "./lock-card.tsx";
import { askDesk, askLedger, LEDGER_KEY, problemOf, rereadLedger } from "./station-state.ts";
import { UnitCertificates } from "./unit-certificates.tsx";
import { UnitStory } from "./unit-story.tsx";

const LABELS: Record<Verdict, string> = { release: "Release", scrap: "Scrap", "same-unit": "Same unit" };
const CLOSINGS = { scrap: "scrap", revoke: "revocation", replace: "replacement" };
const closingOf = ({ closedBy }: Claim): string => CLOSINGS[closedBy ?? "scrap"];
const labelOf = (verdict: Verdict, claim: Claim): string =>
  verdict === "same-unit" && claim.state === "scrapped" ? `Take the ${closingOf(claim)} back` : LABELS[verdict];
const questionOf = (verdict: Verdict, { serial }: Claim): string =>
  verdict === "same-unit" ? `Give ${serial} back to its unit?` : `${LABELS[verdict]} ${serial}?`;
const serialOf = ({ serial }: Claim): string => serial;
const WIDE = "hidden @2xl:table-cell";

export function ClaimsView({ setup }: { setup: SetupView }): ReactNode {
  const { ledger, line, lock } = setup;
  const isLocked = lock === "locked" && !(ledger === "shared" && line.admin);
  const [typed, setTyped] = useDraft("station claims view typed", "");
  const [serial, setSerial] = useDraft("station claims view serial", "");
  const claims = useQuery({
    queryKey: [...LEDGER_KEY, ledger, line, "claims", serial],
    queryFn: () => askLedger("claims", ledger, serial),
  });
  const settle = useMutation({
    async mutationFn([claim, verdict]: [Claim, Verdict]) {
      const question = {
        title: questionOf(verdict, claim),
        body: `${consequenceOf(verdict, claim)}${claim.state === "scrapped" && verdict === "same-unit" ? " The unit must pass again before it may ship." : ""}`,
        action: labelOf(verdict, claim),
      };
      if (await confirm(question)) await askDesk("settle", claim, verdict);
    },
    onSettled: rereadLedger,
  });

  function whyNot(verdict: Verdict, claim: Claim): string | undefined {
    if (claim.state === "scrapped" && verdict === "scrap" && !claim.closedBy)
      return `${claim.serial} is scrapped already.`;
    if (claim.state === "scrapped" && ledger === "shared" && !line.admin)
      return `Only an admin can take a ${closingOf(claim)} back.`;
    return whyNotSettled(verdict, claim) ?? (isLocked ? "This needs the PIN. Call the test engineer." : undefined);
  }

  const columns: Column<Claim>[] = [
    { head: "Serial", mono: true, cell: (claim) => claim.serial },
    { head: "State", cell: (claim) => harmless([describeClaim(claim), claim.hold].filter(Boolean).join(": ")) },
    { head: "Came with", mono: true, className: WIDE, cell: ({ ownMac }) => ownMac ?? "an erased MAC" },
    { head: "Given", mono: true, className: WIDE, cell: ({ givenMac }) => givenMac },
    ...(ledger === "shared" ? [{ head: "Station", cell: ({ station }: Claim) => harmless(station) }] : []),
    { head: "Begun", className: WIDE, cell: ({ at }) => dateAndTime(at) },
    {
      head: "Decide",
      unlabelled: true,
      cell: (claim) => (
        <div className="flex flex-wrap justify-end gap-1">
          {VERDICTS.map((verdict) => (
            <Button
              key={verdict}
              size="small"
              why={whyNot(verdict, claim)}
              onClick={() => settle.mutate([claim, verdict])}
            >
              {labelOf(verdict, claim)}
            </Button>
          ))}
        </div>
      ),
    },
  ];
  const isListedAsFailed = (claim: Claim): boolean => !serial && hasFailed(claim);
  const rows = claims.data?.filter((claim) => !isListedAsFailed(claim)) ?? [];
  const failed = claims.data?.filter(isListedAsFailed) ?? [];
  return (
    <>
      <Card title={serial ? "Unit" : "Unfinished units"}>
        <p className="text-muted">
          A unit that has got a serial keeps it, even if it has not passed. Plug the unit in again to finish it. If the
          unit is gone, say here what is to become of its serial.
        </p>
        <form
          className="flex items-end gap-2"
          onSubmit={(event) => {
            event.preventDefault();
            setSerial(typed.trim());
          }}
        >
          <TextField
            label="Any other unit, by serial"
            mono
            type="search"
            value={typed}
            onChange={(text) => {
              setTyped(text);
              if (!text) setSerial("");
            }}
            className="w-64"
          />
          <Button type="submit">Find</Button>
        </form>
        <ProblemNote problem={problemOf(claims.error ?? settle.error)} />
        {rows.length > 0 ? (
          <Table keyOf={serialOf} label="Unfinished units" columns={columns} rows={rows} />
        ) : (
          <Empty>
            {claims.isPending ? "Reading…" : serial ? "No unit has this serial." : "No unit is unfinished."}
          </Empty>
        )}
        {serial &&
          rows.map((claim) => (
            <Fragment key={claim.serial}>
              <UnitStory claim={claim} />
              <UnitCertificates ledger={ledger} claim={claim} />
            </Fragment>
          ))}
      </Card>
      {failed.length > 0 && (
        <Card title="Failed units">
          <p className="text-muted">Each keeps its serial, and gets it again after a repair.</p>
          <Table keyOf={serialOf} label="Failed units" columns={columns} rows={failed} />
        </Card>
      )}
      {lock !== "none" && <LockCard setup={setup} />}
    </>
  );
}
