import { NO_ADDRESS, NO_MAC } from "../protocol/address.ts";
import { NO_BYTES } from "../protocol/bytes.ts";
import { type Field, isAllowed, isArray } from "../protocol/field.ts";
import {
  COMMANDS,
  type Command,
  type CommandName,
  type Event,
  event,
  fieldsOf,
  type Params,
  type Response,
  type Returns,
} from "../protocol/messages.ts";
import { RESULT } from "../protocol/results.ts";
import { shapeOf } from "../protocol/shape.ts";
import type { Guesses } from "./guesses.ts";

/**
 * What a command class does. A handler returns only the fields that it has something to say about: the result is
 * success, a field named like a parameter echoes it, and the rest are zero. Ranges are checked before it is called.
 */
export type Handlers = {
  // biome-ignore lint/suspicious/noConfusingVoidType: most handlers have nothing to return
  [Name in CommandName]?: (params: Params<Name>) => Partial<Returns<Name>> | void;
};

/** It is no `Error`, whose stack would take longer to make than the answer. */
class Refusal {
  readonly code: number;

  constructor(code: number) {
    this.code = code;
  }
}

/** Ends a handler with an error result. */
export function refuse(code: number): never {
  throw new Refusal(code);
}

export function syntaxError(result: number): Event {
  return event("endpoint_syntax_error", { result, endpoint: 0 });
}

function blank(field: Field): unknown {
  if (isArray(field)) return NO_BYTES;
  return field.wire === "hw_addr" ? NO_MAC : field.wire === "ipv4" ? NO_ADDRESS : 0;
}

export function respond(command: Command, given: object): Response | undefined {
  if (!COMMANDS[command.name].returns) return undefined;
  const { slots } = shapeOf({ kind: "response", name: command.name });
  const params = fieldsOf(command);
  const fields: Record<string, unknown> = {};
  for (const { name, field } of slots) fields[name] = (isArray(field) ? undefined : params[name]) ?? blank(field);
  return { kind: "response", name: command.name, fields: Object.assign(fields, given) } as Response;
}

/** The answer that turns a command away. One whose response has no room for an error draws a syntax error instead. */
export function refusalOf(command: Command, code: number): Response | Event | undefined {
  const returns = COMMANDS[command.name].returns ?? {};
  if ("result" in returns) return respond(command, { result: code });
  return "status" in returns ? respond(command, { status: code & 0xff }) : syntaxError(code);
}

export function execute(handlers: Handlers, command: Command, guesses?: Guesses): Response | Event | undefined {
  const handler = handlers[command.name] as ((params: unknown) => object | undefined) | undefined;
  try {
    if (!handler) refuse(RESULT.not_implemented);
    const params = fieldsOf(command);
    if (!shapeOf(command).slots.every(({ name, field }) => isAllowed(field, params[name])))
      refuse(RESULT.invalid_param);
    return respond(command, handler(params) ?? {});
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return refusalOf(command, guesses?.refusal(command.name, error.code) ?? error.code);
  }
}
