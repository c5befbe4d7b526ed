import { spawn } from "node:child_process";
import { once } from "node:events";
import { resolve } from "node:path";
import { createInterface } from "node:readline";

const WGM = resolve(process.env.WGM_DIST ?? "dist", "cli/wgm.js");

/** Windows cannot send a signal to a child: it would end it at once. There, a message raises the signal inside the child. */
const RELAY = 'data:text/javascript,process.on("message",(name)=>process.emit(name));process.channel.unref()';
const HAS_SIGNALS = process.platform !== "win32";

export function pressCtrlC(child) {
  if (HAS_SIGNALS) child.kill("SIGINT");
  else child.send("SIGINT");
}

export function spawnWgm(args, env = {}, nodeOptions = [], cwd = undefined) {
  // Node reads extra certificates at every start, which is slow, and no test needs the machine's own.
  const { WGM_PORT, WGM_PASSWORD, NODE_EXTRA_CA_CERTS, ...inherited } = process.env;
  const stdio = ["pipe", "pipe", "pipe", HAS_SIGNALS ? "ignore" : "ipc"];
  const relay = HAS_SIGNALS ? [] : ["--import", RELAY];
  return spawn(process.execPath, [...nodeOptions, ...relay, WGM, ...args], {
    env: { ...inherited, ...env },
    stdio,
    cwd,
  });
}

/** Runs the built command to its end. `args` is a list, or a line without quoting. */
export async function wgm(args, { input = "", env } = {}) {
  const child = spawnWgm(typeof args === "string" ? args.split(" ") : args, env);
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) {
    child[name].setEncoding("utf8").on("data", (text) => {
      output[name] += text;
    });
  }
  child.stdin.on("error", () => {}).end(input);
  const [status] = await once(child, "close");
  const rows = () =>
    output.stdout
      .split("\n")
      .filter(Boolean)
      .map((line) => JSON.parse(line));
  return { ...output, status, rows };
}

/** Starts a subcommand that listens, such as `serve` or `simulate`, on a free loopback port. */
export async function startWgm(...args) {
  const child = spawnWgm([...args, "--listen", "127.0.0.1:0", "--json"]);
  child.stderr.pipe(process.stderr);
  const [line] = await once(createInterface({ input: child.stdout }), "line");
  const [url] = Object.values(JSON.parse(line));
  const closed = once(child, "close");
  const close = async () => void (child.kill() && (await closed));
  return { url, port: Number(/:(\d+)\/?$/.exec(url)[1]), close };
}
