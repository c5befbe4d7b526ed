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

/** Reads a template once, for filling it many times. */
export function fillerOf(template: string): (look: (reference: Reference) => string) => string {
  const parts: (string | Reference)[] = [];
  let end = 0;
  for (const { 0: whole, 1: secret, 2: name, index } of template.matchAll(REFERENCE)) {
    parts.push(template.slice(end, index), name === undefined ? whole.slice(1) : referenceOf(secret, name));
    end = index + whole.length;
  }
  parts.push(template.slice(end));
  return (look) => parts.reduce<string>((text, part) => text + (typeof part === "string" ? part : look(part)), "");
}

export function fill(template: string, look: (reference: Reference) => string): string {
  return fillerOf(template)(look);
}
