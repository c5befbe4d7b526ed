import { Composer, type CST, isAlias, isMap, isScalar, isSeq, Lexer, LineCounter, type Node, Parser } from "yaml";
import { Invalid } from "../findings.ts";
import { DEPTH_LIMIT } from "./limits.ts";
import type { Path } from "./schema.ts";

const TOO_DEEP = `A profile may be at most ${DEPTH_LIMIT} levels deep.`;
/** Far more than the schema has room for. It is what stops aliases that multiply each other. */
const VALUE_LIMIT = 100_000;
/** Here `007` and `1.20` are text, although YAML takes them for numbers. */
const TEXT_FIELDS = new Set<unknown>([
  "name",
  "value",
  "text",
  "hex",
  "sha256",
  "revision",
  "ssid",
  "password",
  "file",
]);

export interface Tree {
  value: unknown;
  /** The line of a field, or else of the nearest thing around it. */
  lineOf(path: Path): number;
}

/** Reads YAML, and so JSON too, in time and memory that grow with the text alone. */
export function readYaml(text: string, file: string): Tree {
  const counter = new LineCounter();
  const refuse = (offset: number | undefined, message: string): Invalid =>
    new Invalid(file, [{ line: counter.linePos(offset ?? 0).line, message }]);

  function* tokens(): Generator<CST.Token> {
    const parser = new Parser(counter.addNewLine);
    counter.addNewLine(0);
    for (const lexeme of new Lexer().lex(text)) {
      for (const token of parser.next(lexeme)) {
        if (token.type === "error") throw refuse(token.offset, `This is not valid YAML or JSON: ${token.message}.`);
        yield token;
      }
      // Beside the collections, the stack holds the document and one scalar.
      if (parser.stack.length > DEPTH_LIMIT + 2) throw refuse(parser.offset, TOO_DEEP);
    }
    yield* parser.end();
  }

  // The library's own check for repeated keys takes quadratic time.
  const [document, second] = new Composer({ uniqueKeys: false }).compose(tokens(), true, text.length);
  const [error] = document?.errors ?? [];
  if (error) throw refuse(error.pos[0], `This is not valid YAML or JSON: ${error.message.slice(0, 200)}.`);
  if (second?.contents && !(isScalar(second.contents) && second.contents.value === null))
    throw refuse(second.range[0], "A profile is one document, and a second one starts here.");

  const anchors = new Map<string, Node>();
  const targets = new Map<Node, Node | undefined>();
  let count = 0;

  function convert(node: Node | null | undefined, depth: number, field?: string): unknown {
    if (!node) return null;
    const at = node.range?.[0];
    if (++count > VALUE_LIMIT) throw refuse(at, "A profile may hold at most 100,000 values, aliases included.");
    if (isAlias(node)) {
      if (!targets.has(node)) targets.set(node, anchors.get(node.source));
      if (!targets.get(node)) throw refuse(at, "This alias has no anchor above it.");
      return convert(targets.get(node), depth, field);
    }
    if (node.anchor && !targets.has(node)) {
      anchors.set(node.anchor, node);
      targets.set(node, node);
    }
    if (isScalar(node)) return TEXT_FIELDS.has(field) && node.value !== null ? (node.source ?? node.value) : node.value;
    if (depth >= DEPTH_LIMIT) throw refuse(at, TOO_DEEP);
    if (isSeq(node)) return node.items.map((item) => convert(item as Node, depth + 1));
    const fields = new Map<string, unknown>();
    for (const { key, value } of node.items) {
      if (!isScalar(key))
        throw refuse(at, "A field's name must be plain text. A value that starts with { needs quotes.");
      const name = String(key.value);
      if (fields.has(name)) throw refuse(key.range?.[0], "This field is given twice.");
      fields.set(name, convert(value as Node, depth + 1, name));
    }
    return Object.fromEntries(fields);
  }

  function lineOf(path: Path): number {
    let node: unknown = document?.contents;
    let at = document?.contents?.range[0];
    for (const part of path) {
      const pair = isMap(node) ? node.items.find(({ key }) => isScalar(key) && String(key.value) === part) : undefined;
      node = isSeq(node) ? node.items[part as number] : pair?.value;
      at = ((pair?.key ?? node) as Node | undefined)?.range?.[0] ?? at;
    }
    return counter.linePos(at ?? 0).line;
  }

  return { value: convert(document?.contents, 0), lineOf };
}
