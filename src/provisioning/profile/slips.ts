import { hexNumber } from "../../protocol/bytes.ts";
import { FIRST_USER_KEY, NAMED_PS_KEYS } from "../../protocol/ps-keys.ts";
import type { Path } from "./fields.ts";
import type { Tree } from "./read-yaml.ts";
import type { Slot } from "./slots.ts";
import { literalPart } from "./template.ts";

type Slip = readonly [path: Path, message: string];

/** A comment that starts like `#1` or `#A`, or that is only a reference, was probably meant as part of the value. */
const CUT_OFF = /^\s*#([^\s#]|\s*\$\{[^{}]*\}$)/;
const CURLY_QUOTES = /^[“”„‘’‚«»](.*)[“”‘’«»]$/s;
/** Characters that look like a space or like nothing. They come with text from a web page. */
const UNSEEN = /[\u00a0\u202f\u200b\u2060\ufeff\u00ad\u200e\u200f\u202a-\u202e]/;
const BRACES = /\{+ *((?:secret:)?\p{L}[\p{L}\p{N}_ -]{0,60})\}+/u;

function* textSlips(tree: Tree, path: Path): Generator<Slip> {
  const { source, comment } = tree.unquoted(path) ?? { source: "" };
  if (comment && CUT_OFF.test(comment)) {
    const whole = JSON.stringify(source + comment);
    yield [path, `A # after a space starts a comment, so the value ends before it. To keep all of it, write ${whole}.`];
  }
  const inner = CURLY_QUOTES.exec(source)?.[1];
  if (inner !== undefined)
    yield [path, `Curly quotation marks become part of the value. Use straight ones: ${JSON.stringify(inner)}.`];
}

function* keySlips(tree: Tree, key: number, path: Path): Generator<Slip> {
  if (key >= FIRST_USER_KEY || NAMED_PS_KEYS.includes(key)) return;
  const typed = tree.unquoted(path)?.source ?? String(key);
  const fix = /^[89][\de]{3}$/i.test(typed)
    ? `For the user key, write 0x${typed}.`
    : `User keys start at ${hexNumber(FIRST_USER_KEY, 4)}.`;
  yield [path, `This is key ${hexNumber(key, 4)}, which is in the module's own range and has no known use. ${fix}`];
}

/** What is valid, but probably writes something that the author did not mean. `keys` has the number of each key. */
export function* slipsIn(tree: Tree, slots: readonly Slot[], keys: readonly number[]): Generator<Slip> {
  yield* textSlips(tree, ["name"]);
  for (const [index, key] of keys.entries()) yield* keySlips(tree, key, ["keys", index, "key"]);
  for (const { path, template, kind } of slots) {
    // The comment behind a password could be the password.
    if (kind === "password") continue;
    yield* textSlips(tree, path);
    const unseen = UNSEEN.exec(template)?.[0].charCodeAt(0).toString(16).toUpperCase().padStart(4, "0");
    if (unseen) yield [path, `It has U+${unseen}, which looks like a space or like nothing. Type the value again.`];
    const [typed, name] = template.includes("$${") ? [] : (BRACES.exec(literalPart(template)) ?? []);
    if (name) yield [path, `${typed} is written as it stands. To fill in a value, write \${${name.trim()}}.`];
  }
}
