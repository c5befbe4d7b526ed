import { inNoTime } from "../../../test-support/fake-clock.ts";

/** By their origins. Each gets a request's address, headers and body, and gives a response. */
export const servers = new Map();
export const cookies = new Map();

/** An origin that has no server is a plain host, which knows none of the ledger's calls. */
export async function fetch(url, { headers, body = "" } = {}) {
  const serve = servers.get(new URL(url).origin);
  if (!serve) return new Response("", { status: 404 });
  const Cookie = [...cookies].map((pair) => pair.join("=")).join("; ");
  const response = await inNoTime(serve(url, { ...headers, Cookie }, body));
  for (const cookie of response.headers.getSetCookie()) cookies.set(...cookie.split(";")[0].split("="));
  return response;
}
