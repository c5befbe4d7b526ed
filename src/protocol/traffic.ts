import type { Piece } from "./framer.ts";
import { COMMANDS, type Command, fieldsOf, isBoot, type Message, type Sender } from "./messages.ts";
import { errorCodeOf } from "./results.ts";
import { type Secret, Secrets } from "./secrets.ts";

export interface SentCommand {
  seq: number;
  at: number | undefined;
  command: Command;
  secret?: Secret;
}

/** Nobody listened between these times. Where listening begins for the first time, the two are the same. */
export interface Unheard {
  from: number;
  to: number;
}

export interface Opening {
  baudRate: number;
  rtscts: boolean;
  /** When the port was closed since the piece before, if a recorder has noted that. */
  gaps?: readonly Unheard[];
}

/** What a recorder has noted behind its last piece. */
export interface Ending {
  gaps: readonly Unheard[];
  at: number;
}

/** A piece of the stream in its context. Live links and capture files both give these. */
export interface Traffic extends Piece {
  /** Counts from 1. */
  seq: number;
  /** Milliseconds since 1970, if the source has a clock. */
  at: number | undefined;
  from: Sender;
  /**
   * For a response, the command that it answers. A stray response has none. For a syntax error, the command that it may
   * be about: if that command's response follows, the error was another interface's.
   */
  answers: SentCommand | undefined;
  secret: Secret | undefined;
  /** Set on the first piece after the port was opened. Anything may have happened while it was closed. */
  opened: Opening | undefined;
  /** A recorder has dropped quiet traffic before this piece. The module's state is still known, but not its sockets' data. */
  afterCut?: true;
}

/** A script on the module gets its responses sent to the host too. One for another endpoint cannot be ours. */
function couldAnswer(response: Message, command: Command): boolean {
  if (response.name !== command.name) return false;
  const asked = fieldsOf(command).endpoint;
  const answered = fieldsOf(response).endpoint ?? asked;
  return asked === undefined || asked === answered || errorCodeOf(response) !== undefined;
}

/** Follows both directions of a stream: numbers the pieces, pairs responses with commands, and marks secrets. */
export class Conversation {
  #seq = 0;
  #opened: Opening | undefined;
  /** Commands that are still owed a response, oldest first, and at most one of each name. */
  #owed: SentCommand[] = [];
  /** The last command, until a syntax error is put down to it. */
  #suspect: SentCommand | undefined;
  readonly #secrets = new Secrets();

  add(from: Sender, { bytes, message }: Piece, at: number | undefined): Traffic {
    const seq = ++this.#seq;
    const opened = this.#opened;
    this.#opened = undefined;
    if (!message)
      return { seq, at, from, bytes, message, answers: undefined, secret: this.#secrets.inJunk(from, bytes), opened };
    const answers = this.#pair(message, seq, at);
    const secret = this.#secrets.inFrame(from, bytes, message, answers?.command);
    if (secret && message.kind === "command") (this.#suspect as SentCommand).secret = secret;
    return { seq, at, from, bytes, message, answers, secret, opened };
  }

  /** Whether a response to an earlier command of this name could still arrive. */
  owes(name: string): boolean {
    return this.#owed.some((sent) => sent.command.name === name);
  }

  /** No earlier command will be answered any more. */
  reopened({ baudRate, rtscts, gaps }: Opening): void {
    this.#owed = [];
    this.#opened = gaps ? { baudRate, rtscts, gaps } : { baudRate, rtscts };
    this.#secrets.reopened();
  }

  #pair(message: Message, seq: number, at: number | undefined): SentCommand | undefined {
    if (message.kind === "command") {
      if (this.#owed.length > 0) this.#forget(message.name);
      this.#suspect = { seq, at, command: message };
      if (COMMANDS[message.name].returns) this.#owed.push(this.#suspect);
    } else if (message.kind === "response") return this.#answeredBy(message);
    else if (message.name === "endpoint_syntax_error") {
      // Every interface hears this event, and none is told its own endpoint. So the command is still owed its response.
      const suspect = this.#suspect;
      this.#suspect = undefined;
      return suspect && this.#owed.includes(suspect) ? suspect : undefined;
    } else if (isBoot(message)) this.#owed = [];
    return undefined;
  }

  #forget(name: string): void {
    this.#owed = this.#owed.filter((sent) => sent.command.name !== name);
  }

  #answeredBy(response: Message): SentCommand | undefined {
    const owed = this.#owed;
    const index = owed.findIndex((sent) => couldAnswer(response, sent.command));
    const answered = index < 0 ? undefined : owed[index];
    // The module answers in order, so those before the one that it answers are lost for good.
    for (let count = 0; count <= index; count++) owed.shift();
    return answered;
  }
}

export function latencyOf({ at, answers }: Traffic): number | undefined {
  return at === undefined || answers?.at === undefined ? undefined : at - answers.at;
}
