import type { Segment } from "../segment.ts";

/** What is wrong with a line. The file is refused with it. */
export class Slip extends Error {
  readonly advice: string | undefined;

  constructor(message: string, advice?: string) {
    super(message);
    this.advice = advice;
  }
}

export interface LineReader {
  /** It accounts for every character, or throws a `Slip`. `goesOn` marks a part of a long line that is not its last. */
  read(line: string, goesOn: boolean): Iterable<Segment>;
  end?(): Iterable<Segment>;
  /** It takes a long line in parts. Any other reader gets whole lines. */
  streams?: boolean;
}

/** One kind of text that holds bytes. */
export interface TextForm {
  /** Ends the sentence "It was read as …". */
  name: string;
  /** Gives a reader if the file's first lines look like this form. Those that are empty or comments are not among them. */
  open(head: readonly string[]): LineReader | undefined;
}

export function isRemark(line: string): boolean {
  // biome-ignore lint/suspicious/noControlCharactersInRegex: a DOS editor may end a file with Ctrl-Z
  return /^[\s\x1a]*($|#|\/\/|=~=~.* PuTTY log .*=~=$)/.test(line);
}

/** All matches of a global pattern that takes at least one character. `matchAll` would copy the pattern for each line. */
export function matchesOf(pattern: RegExp, line: string): RegExpExecArray[] {
  const matches: RegExpExecArray[] = [];
  for (let match = pattern.exec(line); match; match = pattern.exec(line)) matches.push(match);
  return matches;
}
