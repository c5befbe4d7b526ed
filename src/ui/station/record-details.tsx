import { useMutation, useQuery } from "@tanstack/react-query";
import { Download } from "lucide-react";
import type { ReactNode } from "react";
import { harmless } from "../../protocol/text.ts";
import { dateAndTime } from "../../protocol/time-of-day.ts";
import {
  type CertificateRecord,
  describeLimits,
  describeValue,
  type StepRecord,
} from "../../provisioning/records/record.ts";
import type { JudgedRecord } from "../../provisioning/records/search.ts";
import { formatCycle } from "../../provisioning/run/tile.ts";
import type { LedgerKind } from "../../worker/station/api.ts";
import { Badge } from "../controls/badge.tsx";
import { Button } from "../controls/button.tsx";
import { Fact, Facts } from "../controls/facts.tsx";
import { saveFile } from "../controls/files.ts";
import { Modal } from "../controls/modal.tsx";
import { Note, ProblemNote } from "../controls/note.tsx";
import { type Column, Table } from "../controls/table.tsx";
import { askLedger, LEDGER_KEY, problemOf } from "./station-state.ts";
import { UnitStory } from "./unit-story.tsx";
import { Warnings } from "./warnings.tsx";

/** A pass is green only while its unit may ship. */
export function OutcomeBadge({ outcome, hold }: Pick<StepRecord, "outcome"> & { hold?: string }): ReactNode {
  if (hold !== undefined) return <Badge tone="bad">{`${outcome}, on hold`}</Badge>;
  return <Badge tone={outcome === "pass" ? "good" : outcome === "skipped" ? "plain" : "bad"}>{outcome}</Badge>;
}

const COLUMNS: Column<StepRecord>[] = [
  { head: "Step", className: "align-top", cell: ({ name }) => harmless(name) },
  { head: "Outcome", className: "align-top", cell: (step) => <OutcomeBadge outcome={step.outcome} /> },
  { head: "ms", mono: true, className: "align-top text-right", cell: ({ durationMs }) => durationMs },
  {
    head: "Measured",
    mono: true,
    className: "wrap-anywhere min-w-48",
    cell: ({ measurements }) =>
      measurements.map((each) => {
        const isPlain = !each.limits || (each.ok && each.limits.equals !== undefined);
        return (
          <p key={each.name}>
            {harmless(`${each.name}: ${describeValue(each)}${isPlain ? "" : ` (${describeLimits(each.limits)})`}`)}
          </p>
        );
      }),
  },
];

const CERTIFICATE_COLUMNS: Column<CertificateRecord>[] = [
  { head: "Certificate", className: "wrap-anywhere", cell: ({ subject }) => harmless(subject) },
  {
    head: "The module's fingerprint",
    mono: true,
    className: "wrap-anywhere",
    cell: ({ fingerprint }) => harmless(fingerprint ?? "not known"),
  },
  { head: "Evidence", cell: ({ evidence }) => harmless(evidence) },
];

interface RecordDetailsProps {
  ledger: LedgerKind;
  record: JudgedRecord;
  onClose(): void;
}

export function RecordDetails({ ledger, record, onClose }: RecordDetailsProps): ReactNode {
  const {
    id,
    unit,
    station,
    operator,
    port,
    profile,
    firmware,
    failure,
    steps,
    hasCapture,
    warnings = [],
    certificates = [],
  } = record;
  const claims = useQuery({
    queryKey: [...LEDGER_KEY, ledger, "claim", unit.serial],
    queryFn: () => (unit.serial === null ? [] : askLedger("claims", ledger, unit.serial)),
  });
  const claim = claims.data?.find(({ tag }) => tag === unit.tag);
  const save = useMutation({
    mutationFn: async () => saveFile(`${id}.pcapng`, await askLedger("capture", ledger, id)),
  });
  return (
    <Modal label="Record" onClose={onClose} className="mt-[6vh]! w-[min(48rem,calc(100vw-1.5rem))]!">
      <form method="dialog" className="flex flex-col gap-3 p-4">
        <header className="flex flex-wrap items-center gap-2">
          <h2 className="wrap-anywhere mr-auto font-semibold text-base">
            {unit.serial ?? "A unit without a serial"} <OutcomeBadge outcome={record.outcome} hold={record.hold} />
          </h2>
          {hasCapture && (
            <Button icon={Download} busy={save.isPending} onClick={() => save.mutate()}>
              Save the capture
            </Button>
          )}
          <Button type="submit">Close</Button>
        </header>
        <ProblemNote problem={problemOf(save.error) ?? failure ?? undefined} />
        {record.hold && <Note tone="warn">{harmless(`Do not ship this unit. ${record.hold}`)}</Note>}
        <Warnings texts={warnings} />
        <Facts>
          <Fact name="Started">{dateAndTime(record.startedAt)}</Fact>
          <Fact name="Took">{record.durationMs === null ? "It did not end." : formatCycle(record.durationMs)}</Fact>
          <Fact name="MAC" mono>
            {unit.mac}
          </Fact>
          <Fact name="Came with" mono>
            {unit.foundMac}
          </Fact>
          <Fact name="Firmware">{firmware.after ?? firmware.before}</Fact>
          {firmware.evidence && <Fact name="Evidence">{harmless(firmware.evidence)}</Fact>}
          <Fact name="Where">{harmless(`${station}, ${port}, by ${operator}`)}</Fact>
          <Fact name="Profile">{harmless(`${profile.name} (${profile.hash.slice(0, 16)})`)}</Fact>
          {record.approval && (
            <Fact name="Product">{harmless(`${record.approval.product}, version ${record.approval.version}`)}</Fact>
          )}
        </Facts>
        {claim && <UnitStory claim={claim} />}
        {certificates.length > 0 && (
          <Table
            label="Certificates"
            columns={CERTIFICATE_COLUMNS}
            rows={certificates}
            keyOf={(certificate) => certificates.indexOf(certificate)}
          />
        )}
        {steps.length > 0 && (
          <Table label="Steps" columns={COLUMNS} rows={steps} keyOf={(step) => steps.indexOf(step)} />
        )}
      </form>
    </Modal>
  );
}
