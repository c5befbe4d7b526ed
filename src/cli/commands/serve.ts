import { createServer } from "node:http";
import type { Command } from "commander";
import { listen, parseHostAndPort } from "../listen-address.ts";
import { examples, type OutputOptions } from "../options.ts";
import { print } from "../output.ts";
import { pageHandler } from "../page-server.ts";

interface ServeOptions extends OutputOptions {
  listen: string;
  port?: string;
}

async function serve(options: ServeOptions): Promise<void> {
  const server = createServer(pageHandler());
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
