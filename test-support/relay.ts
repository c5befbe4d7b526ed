import { once } from "node:events";
import { connect, createServer } from "node:net";

/** A loopback port that stays while the server behind it comes and goes. It keeps all that clients send. */
export async function startRelay() {
  const relay = { target: undefined, sent: "" };
  const server = createServer((near) => {
    near.on("error", () => {});
    // Only after its first bytes, since Node's fetch can miss an end that comes before it has sent any.
    if (!relay.target) return void near.once("data", () => near.destroy());
    const far = connect(Number(new URL(relay.target).port), "127.0.0.1").on("error", () => near.destroy());
    near.on("close", () => far.destroy());
    near.on("data", (bytes) => {
      relay.sent += bytes.toString("latin1");
    });
    near.pipe(far).pipe(near);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return Object.assign(relay, { port: server.address().port, close: () => void server.close() });
}
