// Lets `npm start` and `npm test` work on a fresh clone, and after a pull that changed the dependencies.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";

const STAMP = "node_modules/.installed-from";
const wanted = createHash("sha256").update(readFileSync("package-lock.json")).digest("hex");

// Before `prepare`, npm has mostly installed them itself, and left no stamp. It has not for `npm pack` on a fresh clone.
const needed = process.argv.includes("--if-missing")
  ? !existsSync("node_modules/vite")
  : !existsSync(STAMP) || readFileSync(STAMP, "utf8") !== wanted;

if (needed) {
  console.error("Installing the dependencies…");
  // No dependency needs an install script: serialport ships its binaries. Ours would build, as the caller is about to.
  // The npm that runs this script hands down its own --global and --dry-run, and may be printing JSON.
  const flags = "--include=dev --ignore-scripts --no-global --no-dry-run --no-audit --no-fund --loglevel=error";
  const { status } = spawnSync(`npm ci ${flags}`, { shell: true, stdio: ["inherit", process.stderr, "inherit"] });
  if (status !== 0) process.exit(status ?? 1);
  writeFileSync(STAMP, wanted);
}
