import type { Connection } from "./connection.ts";
import type { Listening } from "./listen.ts";
import type { PlainTerminal } from "./plain-terminal.ts";
import type { ReplayDeck } from "./replay-deck.ts";

interface Parts {
  connection?: Connection;
  terminal?: PlainTerminal;
  tap?: Listening;
  deck?: ReplayDeck;
}

/** A state has its own parts, and none of the others. */
type State<Name, Own> = { state: Name } & Own & { [Other in Exclude<keyof Parts, keyof Own>]?: undefined };

/** What a session has open. */
export type Opened =
  | State<"nothing", unknown>
  | State<"module", { connection: Connection }>
  /** It keeps the connection whose port it has taken over, to go back to. It has no `terminal` until the port is open. */
  | State<"terminal", Pick<Parts, "connection" | "terminal">>
  | State<"tap", { tap: Listening }>
  | State<"capture", { deck: ReplayDeck }>;

export const NOTHING: Opened = { state: "nothing" };

export async function closeOpened({ connection, terminal, tap, deck }: Opened): Promise<void> {
  deck?.close();
  await Promise.all([connection?.close(), tap?.close(), terminal?.close()]);
}
