// Runs the manual's commands as a reader would, and takes them from the pages.
import { once } from "node:events";
import { appendFileSync, cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { createInterface } from "node:readline";
import { Marked, marked } from "marked";
import { gfmHeadingId } from "marked-gfm-heading-id";
import { expect, onTestFinished, test } from "vitest";
import { splitWords } from "../../src/protocol/command-line.ts";
import { scratchFile } from "../support/simulated.ts";
import { spawnWgm, wgm } from "../support/wgm.ts";

const ROOT = resolve(import.meta.dirname, "../..");
const PAGES = readdirSync(`${ROOT}/docs`).flatMap((file) => /^(.+)\.md$/.exec(file)?.[1] ?? []);
const WALKS = ["first-script", "first-run", "first-fault"];

/** Every other page must open with commands that run. */
const NOT_RUN = [
  // These are for looking things up.
  ...["architecture", "cli-reference", "formats", "glossary", "performance"],
  // These open with clicks, which the page's tests make.
  ...["dev-kit", "operator", "page"],
  // The package's test runs its programs.
  "library",
];

function tokensOf(page) {
  return marked.lexer(readFileSync(`${ROOT}/docs/${page}.md`, "utf8"));
}

/** All that comes before the page's first section. */
function openingOf(page) {
  const tokens = tokensOf(page);
  const end = tokens.findIndex(({ type, depth }) => type === "heading" && depth > 1);
  return end < 0 ? tokens : tokens.slice(0, end);
}

/** Moves into an empty folder that has the examples, as a clone does. */
function enterClone() {
  const folder = dirname(scratchFile("unused"));
  for (const name of ["examples", "fixtures/captures", "fixtures/recording-v1"])
    cpSync(`${ROOT}/${name}`, `${folder}/${name}`, { recursive: true });
  process.chdir(folder);
  onTestFinished(() => process.chdir(ROOT));
  return folder;
}

/** The reader's terminals, in which servers keep running and variables stay set. */
class Terminal {
  /** What to type in place of what the page has: the ports that were free, and the token that was printed. */
  #actual = new Map();
  #env;

  constructor(home) {
    this.#env = { HOME: home, USERPROFILE: home };
  }

  /** Gives what the line prints. Of a shell, it knows only `export`, `echo TEXT |` and `> FILE`. */
  async run(line) {
    let [command, comment = ""] = line.split(/\s+# /);
    for (const [written, actual] of this.#actual) command = command.replaceAll(written, actual);
    const [, echoed, call, output] = /^(?:echo (.+) \| )?(.+?)(?: > (\S+))?$/.exec(command);
    const [program, ...args] = splitWords(call);
    if (program === "export") {
      Object.assign(this.#env, Object.fromEntries(args.map((each) => each.split("="))));
      return "";
    }
    expect(program).toBe("wgm");
    if (args.includes("--listen")) return this.#serve(args);
    const { status, stdout, stderr } = await wgm(args, { env: this.#env, input: echoed && `${echoed}\n` });
    expect(status, `${line}\n${stdout}${stderr}`).toBe(Number(/exits with (\d)/.exec(comment)?.[1] ?? 0));
    if (output) writeFileSync(output, stdout);
    return stdout + stderr;
  }

  async #serve(args) {
    const [written] = args.splice(args.indexOf("--listen") + 1, 1, "127.0.0.1:0");
    const child = spawnWgm([...args, "--json"], this.#env);
    const closed = once(child, "close");
    onTestFinished(async () => void (child.kill() && (await closed)));
    child.stderr.pipe(process.stderr);
    const [line] = await Promise.race([once(createInterface({ input: child.stdout }), "line"), closed]);
    expect(line, `wgm ${args.join(" ")} has ended`).toBeTypeOf("string");
    this.#actual.set(written, /127\.0\.0\.1:\d+/.exec(line)[0]);
    const { adminToken } = JSON.parse(line);
    if (adminToken) this.#actual.set("wgm_…", adminToken);
    return "";
  }
}

/** A line of output as a page quotes it: `…` stands for any text, and columns may have any width. */
function quoted(line) {
  const literal = line.trim().replace(/[.*+?^${}()|[\]\\]/g, "\\$&");
  return new RegExp(literal.replace(/ *… */g, ".*").replace(/ +/g, " +"));
}

/** A block is commands (`sh`), lines that those print (`text`), or a file to save (`file=NAME`) or to add to (`append=NAME`). */
async function follow(tokens) {
  const blocks = tokens.filter(({ type }) => type === "code");
  const terminal = new Terminal(enterClone());
  let printed = "";
  expect(blocks.map(({ lang }) => lang)).toContain("sh");
  for (const { lang, text } of blocks) {
    const [, action, file] = / (file|append)=(\S+)/.exec(lang) ?? [];
    if (action === "file") writeFileSync(file, `${text}\n`);
    else if (action === "append") appendFileSync(file, `${text}\n`);
    else if (lang === "text") for (const line of text.split("\n")) expect(printed).toMatch(quoted(line));
    else {
      expect(lang).toBe("sh");
      printed = "";
      for (const line of text.split("\n")) printed += await terminal.run(line);
    }
  }
}

test.each(WALKS)("the walk %s works as it is written", (page) => follow(tokensOf(page)));

test.each(PAGES.filter((page) => ![...WALKS, ...NOT_RUN].includes(page)))("the opening of %s runs", (page) =>
  follow(openingOf(page)),
);

test("every link leads to a file that exists, and to a heading that it has", () => {
  const htmlOf = (path) => new Marked(gfmHeadingId()).parse(readFileSync(path, "utf8"));
  const files = ["README", "CONTRIBUTING", "CHANGELOG", ...PAGES.map((page) => `docs/${page}`)];
  const broken = files.flatMap((file) => {
    const path = `${ROOT}/${file}.md`;
    const links = [...htmlOf(path).matchAll(/<(?:a href|img src)="(?!https?:)([^"#]*)#?([^"]*)"/g)];
    return links.flatMap(([, name, heading]) => {
      const target = name ? resolve(dirname(path), name) : path;
      const isSound = existsSync(target) && (!heading || htmlOf(target).includes(` id="${heading}"`));
      return isSound ? [] : `${file}.md: ${name}#${heading}`;
    });
  });
  expect(broken).toEqual([]);
});
