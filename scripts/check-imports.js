import { readdirSync, readFileSync } from "node:fs";
import { findProblems } from "./import-rules.js";

const paths = readdirSync("src", { recursive: true })
  .map((path) => path.replaceAll("\\", "/"))
  .filter((path) => /(?<!\.test)\.tsx?$/.test(path));
const problems = findProblems(Object.fromEntries(paths.map((path) => [path, readFileSync(`src/${path}`, "utf8")])));
console.log([...problems, `Checked the imports of ${paths.length} files: ${problems.length} problems.`].join("\n"));
process.exitCode = problems.length > 0 ? 1 : 0;
