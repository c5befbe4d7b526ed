import { sameBytes } from "../../protocol/bytes.ts";
import { PS_KEY } from "../../protocol/enums.ts";
import { Failure } from "../../protocol/failure.ts";
import { nameOf } from "../../protocol/field.ts";
import { type Command, type Event, fieldsOf, isBoot, type Message } from "../../protocol/messages.ts";
import { errorCodeOf } from "../../protocol/results.ts";
import { shapeOf } from "../../protocol/shape.ts";
import { byteString } from "../../protocol/text.ts";
import type { Traffic } from "../../protocol/traffic.ts";
import { formatCount } from "../../protocol/units.ts";
import type { Recording } from "../recorder.ts";
import { Redactor } from "../redact.ts";
import type { Call, Operand, Sequence, Stage, Taking, Wait } from "./sequence.ts";
import { ENDINGS, type Ending, HANDS_OUT, handleKindOf, OWN_READS } from "./waits.ts";

export const SEQUENCE_LIMIT = 5000;
const NEEDS_RADIO = /^sme_(connect_|start_)/;
const STOPS_RADIO = /^sme_(wifi_off|disconnect|stop_)/;

/** Follows the traffic of one run of the firmware. */
class Finder {
  readonly stages: Stage[] = [{ wait: { event: "system_boot", when: [] }, calls: [] }];
  readonly blanks: Sequence["blanks"][number][] = [];
  readonly notes = new Set<string>();
  count = 0;
  /** The name of each handle that is in use, by its kind and value. */
  readonly #handles = new Map<string, string>();
  readonly #serverPorts = new Set<unknown>();
  #handleCount = 0;
  /** By the event that ends the work. */
  readonly #expected = new Map<string, { ending: Ending; fields: Readonly<Record<string, unknown>> }[]>();
  /** For each stem of a blank's name: how many have it, and their names by their bytes. */
  readonly #stems = new Map<string, { count: number; names: Map<string, string> }>();
  /** The events since the last command that the next one may have waited for. */
  #waits: Wait[] = [];
  #radioIsOn = false;

  command(command: Command, response: Message | undefined, hidden: boolean): void {
    if (++this.count > SEQUENCE_LIMIT)
      throw new Failure(
        "input",
        `At most ${formatCount(SEQUENCE_LIMIT)} commands can be exported.`,
        "Select fewer rows in the page.",
      );
    if (!this.#radioIsOn && STOPS_RADIO.test(command.name)) return;
    if (!this.#radioIsOn && NEEDS_RADIO.test(command.name)) this.#startRadio();
    if (command.name === "sme_wifi_on" || command.name === "sme_wifi_off")
      this.#radioIsOn = command.name === "sme_wifi_on";
    const values = fieldsOf(command);
    const { slots, array } = shapeOf(command);
    const fields = Object.fromEntries(
      slots.map((slot) => [
        slot.name,
        hidden && slot === array ? this.#blank(command, slot.name) : this.#operand(command, slot.name),
      ]),
    );
    this.#add({ command: command.name, fields, takes: response && this.#taking(response) });
    for (const ending of ENDINGS[command.name] ?? []) {
      const others = this.#expected.get(ending.event)?.filter((other) => other.ending.same) ?? [];
      others.push({ ending, fields: { ...values, ...(response && fieldsOf(response)) } });
      this.#expected.set(ending.event, others);
    }
    if (command.name === "tcpip_start_tcp_server") this.#serverPorts.add(values.port);
    if (command.name === "endpoint_close") this.#handles.delete(`socket ${values.endpoint}`);
  }

  event(event: Event): void {
    const values = fieldsOf(event);
    const expected = this.#expected.get(event.name) ?? [];
    const ended = expected.find(
      ({ ending, fields }) =>
        Object.entries(ending.with ?? {}).every(([field, value]) => values[field] === value) &&
        (ending.same ?? []).every((field) => values[field] === fields[field]),
    );
    if (ended) {
      expected.splice(expected.indexOf(ended), 1);
      this.#waitFor(event, [...Object.keys(ended.ending.with ?? {}), ...(ended.ending.same ?? [])]);
    } else if (event.name === "https_api_request_finished" || event.name === "sme_p2p_client_wants_to_join")
      this.#waitFor(event, []);
    else if (event.name === "tcpip_endpoint_status") this.#seeCaller(event);
    else if (
      /^(endpoint_data|endpoint_closing|tcpip_udp_data)$/.test(event.name) &&
      this.#handles.has(`socket ${values.endpoint}`)
    )
      this.#waitFor(event, ["endpoint"]);
  }

  /** So that a program ends only when its last command's work has. */
  end(): void {
    this.#add(undefined);
  }

  #seeCaller(event: Event<"tcpip_endpoint_status">): void {
    const { endpoint, local_port, remote_port } = event.fields;
    if (!remote_port || !this.#serverPorts.has(local_port) || this.#handles.has(`socket ${endpoint}`)) return;
    const when = [
      { field: "local_port", is: { value: local_port } },
      { field: "remote_port", is: { value: 0 }, not: true },
    ];
    this.#waits.push({ event: event.name, when, takes: this.#taking(event) });
  }

  #startRadio(): void {
    this.notes.add("The radio was on already, so a command that starts it was added.");
    this.#add({ command: "sme_wifi_on", fields: {} });
    this.#waits.push({ event: "sme_wifi_is_on", when: [{ field: "result", is: { value: 0 } }] });
    this.#radioIsOn = true;
  }

  #waitFor(event: Event, fields: readonly string[]): void {
    const when = fields.map((field) => ({ field, is: this.#operand(event, field) }));
    this.#waits.push({ event: event.name, when, takes: this.#taking(event) });
  }

  /** Events can come in another order next time, so only the last is waited for, and those that bring a handle. */
  #add(call: Call | undefined): void {
    const waits = this.#waits.splice(0);
    for (const wait of waits) if (wait.takes || wait === waits.at(-1)) this.stages.push({ wait, calls: [] });
    if (call) this.stages.at(-1)?.calls.push(call);
  }

  #taking(message: Message): Taking | undefined {
    const [kind, field] = HANDS_OUT[message.name] ?? [];
    if (!field) return undefined;
    const name = `${kind}_${++this.#handleCount}`;
    this.#handles.set(`${kind} ${fieldsOf(message)[field]}`, name);
    return { name, field };
  }

  #operand(message: Message, field: string): Operand {
    const value = fieldsOf(message)[field];
    const handle = this.#handles.get(`${handleKindOf(message.name, field)} ${value}`);
    return handle ? { handle } : { value };
  }

  #blank(command: Command, field: string): Operand {
    const { key, [field]: bytes } = fieldsOf(command) as { key?: number } & Record<string, Uint8Array>;
    const subject =
      (key !== undefined && nameOf(PS_KEY, key)) || command.name.replace(/^(sme_set|x509_add|[a-z]+)_/, "");
    const stem = (/password|_pw$|key/.test(subject) ? subject : `secret_${subject}`).toUpperCase();
    const namesakes = this.#stems.get(stem) ?? { count: 0, names: new Map<string, string>() };
    this.#stems.set(stem, namesakes);
    const secret = bytes as Uint8Array;
    // A capture holds zeros in place of a secret, and two runs of zeros need not be the same secret.
    const same = secret.some(Boolean) && namesakes.names.get(byteString(secret));
    if (same) return { blank: same };
    const name = ++namesakes.count === 1 ? stem : `${stem}_${namesakes.count}`;
    namesakes.names.set(byteString(secret), name);
    this.blanks.push({ name, about: `The ${field} of ${command.name}.` });
    return { blank: name };
  }
}

function find(traffic: Recording, keepReads: boolean): Finder | undefined {
  const redactor = new Redactor({ payloads: true });
  const responses = new Map<number, Message>();
  let hasResponses = false;
  for (const piece of traffic) {
    redactor.learn(piece);
    if (piece.answers && piece.message?.kind === "response") responses.set(piece.answers.seq, piece.message);
    hasResponses ||= piece.from === "module";
  }
  const runs = [new Finder()];
  for (const piece of traffic) {
    const { message, seq, secret, bytes }: Traffic = piece;
    const finder = runs.at(-1) as Finder;
    if (message && (isBoot(message) || message.name === "system_reset") && finder.count > 0) runs.push(new Finder());
    else if (message?.kind === "event") finder.event(message);
    if (
      message?.kind !== "command" ||
      /^dfu_|^system_reset$/.test(message.name) ||
      (!keepReads && OWN_READS.has(message.name))
    )
      continue;
    const response = responses.get(seq);
    if (response && errorCodeOf(response) !== undefined) continue;
    if (!response && hasResponses) finder.notes.add("A command that had no response is kept.");
    const isHidden = (secret && bytes.length > secret.start) || !sameBytes(redactor.blank(piece), bytes);
    finder.command(message, response, Boolean(isHidden));
  }
  const used = runs.filter(({ count }) => count > 0);
  if (used.length > 1)
    used.at(-1)?.notes.add("The module restarted. Only what was done after its last restart is repeated.");
  return used.at(-1);
}

/** Finds the commands that the module carried out, and the events that they waited for. The console's own reads are left out. */
export function findSequence(traffic: Recording): Sequence {
  const finder = find(traffic, false) ?? find(traffic, true);
  if (!finder)
    throw new Failure(
      "input",
      "This traffic has no command that the module carried out.",
      "Choose traffic with the host's side in it.",
    );
  finder.end();
  const { stages, blanks, notes } = finder;
  const takings = stages.flatMap(({ wait, calls }) => [wait, ...calls].flatMap(({ takes }) => takes ?? []));
  return {
    stages,
    handles: takings.map(({ name, field }) => ({ name, isAddress: field === "address" })),
    blanks,
    notes: [...notes],
  };
}
