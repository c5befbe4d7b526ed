import { once } from "node:events";
import { createServer } from "node:http";
import { clientOf } from "../src/provisioning/ledger-client/client.ts";
import { randomId } from "../src/provisioning/run/tag.ts";
import { apiHandler } from "../src/service/api.ts";
import { httpPost } from "../src/service/http-post.ts";
import { firstAdminToken } from "../src/service/tokens.ts";

/** The service's calls on a loopback port of this process. */
export async function servedLedger(database, signers) {
  const adminToken = await firstAdminToken(database, true);
  const faults = [];
  const server = createServer(apiHandler(database, (error) => faults.push(error), signers));
  await once(server.listen(0, "127.0.0.1"), "listening");
  const url = `http://127.0.0.1:${server.address().port}/`;
  const admin = clientOf(url, adminToken, httpPost);
  const tokenFor = (name = randomId(), role = "station") => admin.call("add-token", { name, role });
  return {
    url,
    database,
    admin,
    adminToken,
    faults,
    tokenFor,
    station: async (name) => clientOf(url, await tokenFor(name), httpPost),
    close() {
      server.close();
      server.closeAllConnections();
    },
  };
}
