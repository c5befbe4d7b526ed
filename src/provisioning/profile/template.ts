import { columnName } from "../roster/roster.ts";

const REFERENCE = /\$\$\{|\$\{(secret:)?([^{}]*)\}/g;

export interface Reference {
  from: "secret" | "column";
  name: string;
}

function referenceOf(secret: string | undefined, name: string): Reference {
  return secret ? { from: "secret", name: name.trim() } : { from: "column", name: columnName(name) };
}

/** The roster columns and secrets that a value is made from. A doubled dollar sign starts none. */
export function referencesIn(template: string): Reference[] {
  return [...template.matchAll(REFERENCE)].flatMap(([, secret, name]) =>
    name === undefined ? [] : [referenceOf(secret, name)],
  );
}

/** What is left without them. */
export function literalPart(template: string): string {
  return template.replace(REFERENCE, "");
}

export function fill(template: string, look: (reference: Reference) => string): string {
  return template.replace(REFERENCE, (whole, secret, name) =>
    name === undefined ? whole.slice(1) : look(referenceOf(secret, name)),
  );
}
