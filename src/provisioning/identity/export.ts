import { toCsv } from "../../diagnostics/csv.ts";
import { DAY_MS } from "../../protocol/units.ts";
import type { Ledger, RecordFilter } from "../ledger/ledger.ts";
import type { CertificateStanding } from "./certificate-standing.ts";
import type { CertificateDetails } from "./details.ts";
import { certificatesIn } from "./ledger-certificates.ts";

const COLUMNS = ["serial", "mac", "certificate", "serialNumber", "issuer", "expires", "standing"] as const;

/** It has no details if the certificate cannot be read. */
export interface UnitIdentity extends Partial<CertificateDetails> {
  serial: string;
  mac: string | null;
  /** Its DER in Base64, on one line. */
  certificate: string;
  standing: CertificateStanding;
}

export interface IdentityChoice {
  /** Those of simulated units and of real ones come together only with "both". */
  simulated?: boolean | "both";
  /** Whatever their standing. Programs register what is exported, so that is otherwise only what is in use. */
  all?: boolean;
  /** Only those that end within so many days, or have ended. */
  expiring?: number;
}

/** The certificate of each unit that may ship, if a record of it fits the filter. */
export async function identitiesIn(
  ledger: Ledger,
  filter: RecordFilter,
  { simulated: wanted = false, all = false, expiring }: IdentityChoice = {},
): Promise<UnitIdentity[]> {
  const { detailsOf } = await import("./details.ts");
  const found: UnitIdentity[] = [];
  for await (const { serial, mac, certificate, standing, simulated } of certificatesIn(ledger, filter)) {
    if ((wanted !== "both" && simulated !== wanted) || !(all || standing === "in-use")) continue;
    const details = detailsOf(certificate);
    if (expiring !== undefined && Date.parse(details?.expires ?? "") > Date.now() + expiring * DAY_MS) continue;
    found.push({ serial, mac, certificate, ...details, standing });
  }
  return found;
}

export function identitiesCsv(identities: readonly UnitIdentity[], terminal = false): string {
  const rows = identities.map((identity) => COLUMNS.map((column) => identity[column] ?? null));
  return toCsv([...COLUMNS], rows, { terminal });
}

/** One sentence for each CA that has signed some of these. */
export function describeTrust(identities: readonly UnitIdentity[]): string[] {
  const issuers = new Set(identities.flatMap(({ issuer }) => issuer ?? []));
  return [...issuers].map(
    (issuer) =>
      `A unit sends only its own certificate. A server must trust the CA ${issuer} itself, and any CA above it.`,
  );
}
