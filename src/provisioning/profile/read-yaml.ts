import { Composer, CST, isAlias, isMap, isScalar, isSeq, Lexer, LineCounter, type Node, Parser } from "yaml";
import { Invalid } from "../findings.ts";
import type { Path } from "./fields.ts";
import { DEPTH_LIMIT } from "./limits.ts";

const TOO_DEEP = `may be at most ${DEPTH_LIMIT} levels deep.`;
/** Far more than the schema has room for. It is what stops aliases that multiply each other. */
const VALUE_LIMIT = 100_000;
/** The parser keeps every word, mark, space and line, so these are counted before it sees them. */
const PIECE_LIMIT = 200_000;
const TOO_LONG = "may hold at most 200,000 words, punctuation marks and lines.";
const QUOTE_REFERENCE = `Inside { } or [ ], put a value with a reference in quotes, such as text: "\${serial}".`;
/** What pasting brings along. The parser stumbles over these lines later, or does not say what is wrong with them. */
const PASTED: readonly (readonly [RegExp, string])[] = [
  [/^```/m, "Remove this line. It marks a block of code in a chat or a wiki."],
  [/^[ \t]*\/[/*]/m, "A comment starts with #."],
  [
    /^[ -]*([\w"]+:)?[\u00a0\u202f\u3000]/m,
    "This line has a no-break space, as from a web page. Type a plain space there.",
  ],
];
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
  "product",
  "subject",
  "id",
]);

/** How a value without quotes stands in the text. */
export interface Unquoted {
  source: string;
  /** The comment behind it on its line, with the space before the `#`. */
  comment?: string;
}

export interface Tree {
  value: unknown;
  /** The line of a field, or else of the nearest thing around it. */
  lineOf(path: Path): number;
  unquoted(path: Path): Unquoted | undefined;
}

/** Reads YAML, and so JSON too, in time and memory that grow with the text alone. `what` starts the sentences about limits. */
export function readYaml(text: string, file: string, what = "A profile"): Tree {
  const counter = new LineCounter();
  const refuse = (offset: number | undefined, message: string): Invalid =>
    new Invalid(file, [{ line: counter.linePos(offset ?? 0).line, message }]);

  function notYaml(offset: number, cause: string): Invalid {
    const pasted = PASTED.flatMap(([pattern, message]) => {
      const at = text.search(pattern);
      return at < 0 ? [] : [{ line: text.slice(0, at).split("\n").length, message }];
    });
    const message = `This is not valid YAML or JSON: ${cause.slice(0, 200)}.`;
    return new Invalid(file, [...pasted, ...refuse(offset, message).findings]);
  }

  /** Stops at the first wrong escape. The composer would make an error of each, and there can be millions. */
  function checkEscapes(source: string, offset: number): void {
    CST.resolveAsScalar({ type: "double-quoted-scalar", offset, indent: 0, source }, true, (_, code, message) => {
      if (code !== "BAD_DQ_ESCAPE") return;
      throw refuse(
        offset,
        `This is not valid YAML or JSON: ${message}. Inside double quotes, write a backslash twice.`,
      );
    });
  }

  function* tokens(): Generator<CST.Token> {
    const parser = new Parser(counter.addNewLine);
    counter.addNewLine(0);
    let [pieces, previous] = [0, ""];
    for (const lexeme of new Lexer().lex(text)) {
      pieces += lexeme.split("\n", PIECE_LIMIT + 1).length;
      if (pieces > PIECE_LIMIT) throw refuse(parser.offset, `${what} ${TOO_LONG}`);
      if (lexeme === "{" && previous.endsWith("$")) throw refuse(parser.offset, QUOTE_REFERENCE);
      if (lexeme.startsWith('"') && previous !== CST.SCALAR) checkEscapes(lexeme, parser.offset);
      previous = lexeme;
      for (const token of parser.next(lexeme)) {
        if (token.type === "error") throw notYaml(token.offset, token.message);
        yield token;
      }
      // Beside the collections, the stack holds the document and one scalar.
      if (parser.stack.length > DEPTH_LIMIT + 2) throw refuse(parser.offset, `${what} ${TOO_DEEP}`);
    }
    yield* parser.end();
  }

  // The library's own check for repeated keys takes quadratic time.
  const [document, second] = new Composer({ uniqueKeys: false }).compose(tokens(), true, text.length);
  const [error] = document?.errors ?? [];
  if (error) throw notYaml(error.pos[0], error.message);
  if (second?.contents && !(isScalar(second.contents) && second.contents.value === null))
    throw refuse(second.range[0], `${what} is one document, and a second one starts here.`);

  const anchors = new Map<string, Node>();
  const targets = new Map<Node, Node | undefined>();
  let count = 0;

  function convert(node: Node | null | undefined, depth: number, field?: string): unknown {
    if (!node) return null;
    const at = node.range?.[0];
    if (++count > VALUE_LIMIT) throw refuse(at, `${what} may hold at most 100,000 values, aliases included.`);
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
    if (depth >= DEPTH_LIMIT) throw refuse(at, `${what} ${TOO_DEEP}`);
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

  function find(path: Path): { node: unknown; line: number } {
    let node: unknown = document?.contents;
    let at = document?.contents?.range[0];
    for (const part of path) {
      const pair = isMap(node) ? node.items.find(({ key }) => isScalar(key) && String(key.value) === part) : undefined;
      node = isSeq(node) ? node.items[part as number] : pair?.value;
      at = ((pair?.key ?? node) as Node | undefined)?.range?.[0] ?? at;
    }
    return { node, line: counter.linePos(at ?? 0).line };
  }

  function unquoted(path: Path): Unquoted | undefined {
    const { node } = find(path);
    if (!isScalar(node) || node.type !== "PLAIN" || !node.range) return undefined;
    const [start, end] = node.range;
    return { source: text.slice(start, end), comment: /^[ \t]*#.*/.exec(text.slice(end, end + 4096))?.[0].trimEnd() };
  }

  return { value: convert(document?.contents, 0), lineOf: (path) => find(path).line, unquoted };
}
