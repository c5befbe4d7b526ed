import { type ReactNode, useState } from "react";
import { type Certificate, validityOf, warningsFor } from "../../../device/certificates/contents.ts";
import { formatSize } from "../../../protocol/units.ts";
import { Fact, Facts } from "../../controls/facts.tsx";
import { CheckField, TextField } from "../../controls/fields.tsx";
import { Note } from "../../controls/note.tsx";

const FEW = 4;
const SHOWN_LIMIT = 200;

interface ChoiceProps {
  certificates: readonly Certificate[];
  chosen: readonly Certificate[];
  onChange(chosen: readonly Certificate[]): void;
}

function Details({ certificate }: { certificate: Certificate }): ReactNode {
  return (
    <div className="flex flex-col gap-1.5 pl-6 text-xs">
      <Facts>
        <Fact name="Issuer">{certificate.issuer}</Fact>
        <Fact name="Valid">{validityOf(certificate)}</Fact>
        <Fact name="Key">{certificate.keyType}</Fact>
        <Fact name="Type">{`${certificate.isAuthority ? "CA" : "user"}, ${formatSize(certificate.der.length)}`}</Fact>
      </Facts>
      {warningsFor(certificate, Date.now()).map((warning) => (
        <Note key={warning} tone="warn">
          {warning}
        </Note>
      ))}
    </div>
  );
}

export function CertificateChoice({ certificates, chosen, onChange }: ChoiceProps): ReactNode {
  const [filter, setFilter] = useState("");
  const isMany = certificates.length > FEW;
  const found = [...certificates.entries()].filter(
    ([, each]) => chosen.includes(each) || each.subject.toLowerCase().includes(filter.trim().toLowerCase()),
  );
  return (
    <>
      {isMany && (
        <TextField
          label={`Find among ${certificates.length} certificates`}
          hint={found.length > SHOWN_LIMIT ? `Only the first ${SHOWN_LIMIT} are shown.` : `${chosen.length} chosen`}
          value={filter}
          onChange={setFilter}
        />
      )}
      <ul aria-label="Certificates found" className={isMany ? "max-h-80 overflow-y-auto" : undefined}>
        {found.slice(0, SHOWN_LIMIT).map(([place, each]) => (
          <li key={place} className="wrap-anywhere flex flex-col gap-1.5 border-line border-t py-2">
            <CheckField
              label={each.subject || "No subject"}
              checked={chosen.includes(each)}
              onChange={(on) => onChange(on ? [...chosen, each] : chosen.filter((other) => other !== each))}
            />
            {(!isMany || chosen.includes(each)) && <Details certificate={each} />}
          </li>
        ))}
      </ul>
    </>
  );
}
