import { posix } from "node:path";
import { parseSync } from "vite";

const DEVICE_AND_BELOW = ["protocol", "pki", "script", "link", "device"];
const CORE = [
  ...DEVICE_AND_BELOW,
  "archive",
  "simulator",
  "transports",
  "diagnostics",
  "jobs",
  "provisioning",
  "scenario",
];

const MAY_IMPORT = {
  protocol: [],
  archive: ["protocol"],
  pki: ["protocol"],
  script: ["protocol"],
  link: ["protocol"],
  device: ["link", "pki", "script", "protocol"],
  simulator: ["pki", "script", "protocol"],
  transports: ["link", "simulator", "protocol"],
  diagnostics: [...DEVICE_AND_BELOW, "archive"],
  jobs: [...DEVICE_AND_BELOW, "diagnostics", "provisioning"],
  provisioning: [...DEVICE_AND_BELOW, "archive", "diagnostics"],
  scenario: [...DEVICE_AND_BELOW, "simulator", "transports", "diagnostics", "provisioning"],
  service: ["provisioning", "protocol"],
  worker: CORE,
  ui: [...CORE, "worker"],
  cli: [...CORE, "service"],
  library: [...DEVICE_AND_BELOW, "simulator", "transports", "diagnostics", "jobs", "scenario"],
};

/** What drives a module. The page may use its types, but must not load it, even by way of other files. */
const ENGINE = /^(link\/link|device\/(device|watch)|simulator\/simulator|transports\/.*|worker\/session)\.ts$/;
const MAY_USE_NODE = /^(cli\/|service\/|transports\/(node-serial|linux-port|tcp|stream)\.ts)/;

/** These folders of `cli/` import in one direction only, types included: commands, then ledger, then station. */
const CLI_ORDER = ["cli/commands/", "cli/ledger/", "cli/station/"];

export function importsOf(path, source) {
  const { staticImports, staticExports, dynamicImports } = parseSync(path, source).module;
  return [
    ...staticImports.map(({ moduleRequest, entries }) => [
      moduleRequest.value,
      entries.length > 0 && entries.every((entry) => entry.isType),
    ]),
    ...staticExports.flatMap(({ entries }) =>
      entries.filter((entry) => entry.moduleRequest).map((entry) => [entry.moduleRequest.value, entry.isType]),
    ),
    ...dynamicImports
      .map(({ moduleRequest }) => source.slice(moduleRequest.start, moduleRequest.end))
      .filter((written) => /^["'`]/.test(written))
      .map((literal) => [literal.slice(1, -1), false]),
  ].map(([name, typeOnly]) => ({
    name,
    typeOnly,
    file: name.startsWith(".") ? posix.join(posix.dirname(path), name) : undefined,
  }));
}

function layerOf(path) {
  return path.split("/")[0];
}

function directionProblem(path, { name, file }) {
  const layer = layerOf(path);
  if (!file && layer === "protocol" && !name.startsWith("@exodus/bytes/"))
    return `imports ${name}, but protocol/ stands alone`;
  if (name === "fflate" && layer !== "archive") return "imports fflate, but only archive/ may";
  if (!file)
    return name.startsWith("node:") && !MAY_USE_NODE.test(path) && `imports ${name}, but must run in a browser`;
  const [from, to] = [path, file].map((each) => CLI_ORDER.findIndex((folder) => each.startsWith(folder)));
  if (to >= 0 && to < from) return `imports ${file}, but ${CLI_ORDER[from]} may not use ${CLI_ORDER[to]}`;
  const allowed = [layer, "..", ...(MAY_IMPORT[layer] ?? [])];
  return !allowed.includes(layerOf(file)) && `imports ${file}, but ${layer}/ may not use ${layerOf(file)}/`;
}

/** Files that import each other, be it only for types. None of them can be understood before the others. */
function circlesIn(graph) {
  const circles = [];
  const done = new Set();
  function visit(path, route) {
    if (route.includes(path))
      circles.push(`${[...route.slice(route.indexOf(path)), path].join(" -> ")}: this is a circle`);
    if (route.includes(path) || done.has(path)) return;
    for (const { file } of graph.get(path) ?? []) if (file) visit(file, [...route, path]);
    done.add(path);
  }
  for (const path of graph.keys()) visit(path, []);
  return circles;
}

/** `sources` maps each path below `src/` to its text. */
export function findProblems(sources) {
  const graph = new Map(Object.entries(sources).map(([path, source]) => [path, importsOf(path, source)]));
  const problems = [...graph].flatMap(([path, imports]) =>
    imports
      .map((entry) => directionProblem(path, entry))
      .filter(Boolean)
      .map((problem) => `${path} ${problem}`),
  );
  const routes = new Map([...graph.keys()].filter((path) => layerOf(path) === "ui").map((path) => [path, path]));
  for (const [path, route] of routes) {
    if (ENGINE.test(path)) problems.push(`${route}: this belongs in the worker`);
    else {
      for (const { file, typeOnly } of graph.get(path) ?? [])
        if (file && !typeOnly && !routes.has(file)) routes.set(file, `${route} -> ${file}`);
    }
  }
  return [...problems, ...circlesIn(graph)];
}
