import type { ReactNode } from "react";
import { isAddress } from "../../device/endpoints/socket-target.ts";
import { NO_BYTES } from "../../protocol/bytes.ts";
import { Failure } from "../../protocol/failure.ts";
import { type Reader, trimmedText } from "../../protocol/readers.ts";
import { CheckField, TextField } from "./fields.tsx";

const ANY_NAME = "Accept a certificate for any name";

export interface NameChoice {
  /** The host that is connected to, as it is typed. */
  host: string;
  anyName: boolean;
  /** Why this module cannot check a name. */
  whyNot: string | false | undefined;
}

/** Reads the field "Host name to check". It gives nothing if the host is a name, which is then the one that is checked. */
export function readNameToCheck({ host, anyName, whyNot }: NameChoice): Reader<Uint8Array | undefined> {
  return (text, label) => {
    if (anyName) return NO_BYTES;
    if (whyNot) throw new Failure("input", `${whyNot} To connect without this check, choose "${ANY_NAME}".`);
    if (!isAddress(host)) return undefined;
    if (text.trim()) return trimmedText(1, 255)(text, label);
    throw new Failure("input", `Give the name that the server's certificate must have, or choose "${ANY_NAME}".`);
  };
}

interface NameCheckProps extends NameChoice {
  field: Parameters<typeof TextField>[0];
  onAnyName(anyName: boolean): void;
}

export function NameCheckFields({ field, host, anyName, whyNot, onAnyName }: NameCheckProps): ReactNode {
  const named = isAddress(host) ? "" : host;
  const hint = named ? "The certificate must have the name that you connect to." : "An address has no name of its own.";
  return (
    <>
      {!anyName && (
        <TextField
          {...field}
          {...(named && { value: named })}
          readOnly={Boolean(whyNot || named)}
          hint={whyNot || hint}
        />
      )}
      <CheckField label={ANY_NAME} checked={anyName} onChange={onAnyName} />
    </>
  );
}
