import { ENDPOINT_TYPE } from "../../protocol/enums.ts";
import { RESULT } from "../../protocol/results.ts";
import { type Handlers, refuse } from "../handlers.ts";
import { Part } from "./part.ts";

const HOST_UART = 0;
const SECOND_UART = 1;
const SCRIPT = 2;
const DROP = 31;

interface Endpoint {
  type: number;
  streaming: number;
  destination: number;
  active: number;
}

function fixed(type: number, streaming: number): Endpoint {
  return { type, streaming, destination: DROP, active: 1 };
}

export class Endpoints extends Part {
  readonly #table = new Map<number, Endpoint>([
    [HOST_UART, fixed(ENDPOINT_TYPE.uart, 0)],
    [SECOND_UART, fixed(ENDPOINT_TYPE.uart, 1)],
    [SCRIPT, fixed(ENDPOINT_TYPE.script, 0)],
    [DROP, fixed(ENDPOINT_TYPE.drop, 1)],
  ]);

  readonly commands: Handlers = {
    endpoint_send: ({ endpoint, data }) => {
      if (!this.#table.has(endpoint)) refuse(RESULT.invalid_param);
      // What is sent to an endpoint in BGAPI mode leaves it wrapped in an event.
      if (endpoint === HOST_UART) this.firmware.emit("endpoint_data", { endpoint, data });
    },
  };

  /** As on a WF121, the free slots are listed too. */
  report(): void {
    for (let endpoint = 0; endpoint <= DROP; endpoint++) {
      const entry = this.#table.get(endpoint) ?? { ...fixed(ENDPOINT_TYPE.free, 0), active: 0 };
      this.firmware.emit("endpoint_status", { endpoint, ...entry, flags: this.firmware.hasSdk12 ? 0 : undefined });
    }
  }
}
