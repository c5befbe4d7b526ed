import { Failure } from "../../protocol/failure.ts";
import { type AnswerOf, type CallName, type InputOf, REVISION } from "./calls.ts";
import { EMPTY_CATALOGUE } from "./catalogue.ts";
import type { Client } from "./client.ts";

export function isOlder({ revision = 0 }: AnswerOf<"hello">): boolean {
  return revision < REVISION;
}

export function olderRelease({ url }: Client): Failure {
  const advice = "Update WGM Console there first. Stations of the older release go on working with it.";
  return new Failure("refused", `The ledger at ${url} runs an older release of WGM Console.`, advice);
}

type StandIns = { [Name in CallName]?: (input: InputOf<Name>) => Promise<AnswerOf<Name> | undefined> };

/** A service of release 0.1.0 has no identity, products or flags, and a roster counts there once it has all its rows. */
function standInsFor(client: Client): StandIns {
  return {
    identity: async () => undefined,
    products: async () => EMPTY_CATALOGUE,
    flags: async () => [],
    rosters: () => client.call("rosters", {}),
    "import-rows": ({ staged: _staged, ...input }) => client.call("import-rows", input),
    "place-roster": async () => [],
  };
}

/**
 * For what release 0.1.0 could do too, such as the backup before an upgrade. Work that `needsThisRelease` is refused by an
 * older service before anything is sent.
 */
export async function ofAnyRelease(client: Client, needsThisRelease = false): Promise<Client> {
  if (!isOlder(await client.call("hello", {}))) return client;
  if (needsThisRelease) throw olderRelease(client);
  const standIns = standInsFor(client);
  return {
    url: client.url,
    call: (name, input) => (standIns[name]?.(input) ?? client.call(name, input)) as never,
  };
}
