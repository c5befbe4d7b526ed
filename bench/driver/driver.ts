// The page's own client and worker, without the panels, for a benchmark to call.
import { DEFAULT_LINE } from "../../src/link/transport.ts";
import { targetOf } from "../../src/ui/first-screen/serial-ports.ts";
import { SessionClient } from "../../src/worker/client.ts";

const session = new SessionClient({ update() {}, crashed() {} });

Object.assign(window, {
  session,
  connect: async () => session.connect(await targetOf((await navigator.serial.getPorts())[0]), DEFAULT_LINE),
});
