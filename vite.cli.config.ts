import { chmodSync } from "node:fs";
import { defineConfig } from "vite";
import { licenceNotices } from "./scripts/plugins/licence-notices.js";

/** These load files of their own, such as native code or WebAssembly, or are needed only by a service that starts once. */
const EXTERNAL = [
  "@electric-sql/pglite",
  "@hono/node-server",
  "fs-native-extensions",
  "hono",
  "koffi",
  "pg",
  "serialport",
  "vscode-languageserver",
];

/** Node needs a millisecond for each file. So each of these is one file, with all that it imports and no earlier one has. */
const CHUNKS = {
  start: /src.cli.(program|readers|input-file)\.ts$/,
  protocol:
    /src.protocol.(traffic|describe|framer|results|row|interleaver|senders|spi)\.ts$|captures.(limit|pcapng)\.ts$/,
  files: /src.cli.(output-file|report-failure)\.ts$|@noble.hashes.sha2|p-limit|crc-32/,
  device: /src.cli.open-port\.ts$/,
  jobs: /src.cli.jobs.run-job\.ts$/,
};

const notices = licenceNotices();

export default defineConfig({
  publicDir: false,
  // Finding and loading the libraries' hundreds of files would take longer than most subcommands.
  ssr: { noExternal: true, external: EXTERNAL },
  plugins: [
    notices.collect(),
    notices.write(),
    { name: "executable", closeBundle: () => chmodSync("dist/cli/wgm.js", 0o755) },
  ],
  build: {
    ssr: "src/cli/wgm.ts",
    target: "node20",
    outDir: "dist/cli",
    // Most of a short run goes to compiling the code.
    minify: true,
    // One folder for all chunks: `serve` finds the page from its own file's place.
    rolldownOptions: {
      output: {
        // V8 builds the value of a `const` into the compiled code. It has to look up a `var` each time.
        topLevelVar: false,
        chunkFileNames: "[name]-[hash].js",
        codeSplitting: { groups: Object.entries(CHUNKS).map(([name, test]) => ({ name, test })) },
      },
    },
  },
});
