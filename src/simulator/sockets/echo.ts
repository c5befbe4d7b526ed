import type { SocketStack } from "./stack.ts";

export function echoSockets(): SocketStack {
  return {};
}
