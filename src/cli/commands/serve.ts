import { existsSync } from "node:fs";
import { createServer } from "node:http";
import { fileURLToPath } from "node:url";
import type { Command } from "commander";
import { Failure } from "../../protocol/failure.ts";
import { listen, parseHostAndPort } from "../listen-address.ts";
import { examples, type OutputOptions } from "../options.ts";
import { print } from "../output.ts";

/** The build puts the page beside the command's own folder. */
const PAGE_FOLDER = "../web/";

interface ServeOptions extends OutputOptions {
  listen: string;
  port?: string;
}

async function serve(options: ServeOptions): Promise<void> {
  const folder = fileURLToPath(new URL(PAGE_FOLDER, import.meta.url));
  if (!existsSync(folder)) throw new Failure("failed", "The page has not been built.", 'Run "npm run build".');
  const { default: sirv } = await import("sirv");
  // `dev` reads the folder at each request, so a rebuild needs no restart.
  const files = sirv(folder, { dev: true, etag: true });
  const server = createServer((request, response) => files(request, response));
  const url = `http://${await listen(server, parseHostAndPort(options.port ?? options.listen))}/`;
  print(options, { url }, `WGM Console is at ${url} (Ctrl-C stops it). Open it in Chrome or Edge.`);
}

export function serveCommand(program: Command): void {
  program
    .command("serve")
    .description("serve the console to a browser")
    .option("--listen <host:port>", "where to listen; port 0 takes a free one", "127.0.0.1:8110")
    .option("--port <number>", "short for --listen 127.0.0.1:<number>")
    .option("--json", "print the address as JSON")
    .addHelpText("after", examples("wgm serve", "wgm serve --port 9000"))
    .action(serve);
}
