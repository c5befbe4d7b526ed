import type { RequestListener } from "node:http";
import { getRequestListener } from "@hono/node-server";
import { type Context, Hono, type MiddlewareHandler } from "hono";
import { bodyLimit } from "hono/body-limit";
import { deleteCookie, getCookie, setCookie } from "hono/cookie";
import type { ContentfulStatusCode } from "hono/utils/http-status";
import { Failure, toProblem } from "../protocol/failure.ts";
import { formatSize } from "../protocol/units.ts";
import {
  API,
  CALLS,
  type CallName,
  REVISION,
  REVISION_HEADER,
  WITNESS_HEADER,
} from "../provisioning/ledger-client/calls.ts";
import { describeIssue } from "../provisioning/ledger-client/schemas.ts";
import { noticeLoss, noticeRestore } from "./awaited.ts";
import { atomically, type Database, isBadValue } from "./database.ts";
import { HANDLERS } from "./handlers.ts";
import type { Signers } from "./sign.ts";
import { type Caller, memberWith } from "./tokens.ts";

/** The longest that a browser allows. It starts anew with each `hello`. */
const COOKIE_SECONDS = 400 * 24 * 60 * 60;
const HEADERS = { "Cache-Control": "no-store", "X-Content-Type-Options": "nosniff" };

class Rejection extends Failure {
  readonly status: ContentfulStatusCode;

  constructor(status: ContentfulStatusCode, message: string, advice?: string) {
    super(status === 401 || status === 403 || status === 409 ? "refused" : "input", message, advice);
    this.status = status;
  }
}

/** A browser keeps one set of cookies for all the ports of a host. */
function cookieName(context: Context): string {
  return `wgm-station-${new URL(context.req.url).port}`;
}

function bearerOf(context: Context): string | undefined {
  return /^Bearer +(\S+)$/i.exec(context.req.header("Authorization") ?? "")?.[1];
}

/** Without a path, the cookie goes only to the calls, wherever a proxy has put them. */
function keepToken(context: Context, token: string): void {
  const secure = (context.req.header("Origin") ?? context.req.url).startsWith("https:");
  const options = { httpOnly: true, sameSite: "Strict", secure, maxAge: COOKIE_SECONDS, path: "" } as const;
  setCookie(context, cookieName(context), token, options);
}

/** It comes before the body is read, so a stranger cannot make the service read one. */
async function admit(database: Database, context: Context, name: CallName): Promise<Caller> {
  const bearer = bearerOf(context);
  const token = bearer ?? getCookie(context, cookieName(context));
  if (!token) throw new Rejection(401, "The ledger needs a token.", "An admin of the ledger gives each station one.");
  const witness = context.req.header(WITNESS_HEADER);
  const member = await memberWith(database, token, witness);
  if (!member)
    throw new Rejection(
      401,
      "The ledger does not know this token, or it has been revoked.",
      "Ask an admin for a new one.",
    );
  if (member.isRestored) return atomically(database, noticeRestore).then(() => admit(database, context, name));
  const { role, isWork, isReport } = CALLS[name];
  if (isWork && Number(context.req.header(REVISION_HEADER) ?? 0) < REVISION)
    throw new Rejection(
      409,
      "This station runs an older release of WGM Console than its ledger.",
      "Update WGM Console at this station, or reload its page. It keeps its queue, and sends it after the update.",
    );
  if (role === "admin" && member.role !== "admin" && !(isReport && member.mayReport))
    throw new Rejection(403, "A station's token may not do this.", "Use an admin's token.");
  if (!member.knowsWitness && !member.mayReport) {
    await noticeLoss(database, member.name, witness as string);
    throw new Rejection(
      409,
      "The ledger has lost claims that this station made, or is another ledger. It could give their rows out again.",
      "If it was restored, have an admin import every station's copy before any goes on. For another ledger, the station needs a new queue.",
    );
  }
  if (name === "remember" && member.role !== "station")
    throw new Rejection(403, "A browser does not keep an admin's token.", "Join with a token for this station.");
  if (name === "remember" || (name === "hello" && !bearer)) keepToken(context, token);
  return member;
}

async function inputOf(context: Context, name: CallName): Promise<never> {
  const input = await context.req.json().catch(() => {
    throw new Rejection(400, "The request is not JSON.");
  });
  const { error } = CALLS[name].input.safeParse(input);
  if (error) throw new Rejection(400, `The ledger cannot take this request: ${describeIssue(error)}.`);
  // As it came, since a record keeps the order of its fields.
  return input as never;
}

/** The library's check turns every body into a stream, which is slow. Only one that states no length needs that. */
function sizeCheck(name: CallName): MiddlewareHandler {
  const { limit } = CALLS[name];
  const refuse = (): never => {
    throw new Rejection(413, `A request for ${name} may be at most ${formatSize(limit)}.`);
  };
  const counting = bodyLimit({ maxSize: limit, onError: refuse });
  return (context, next) => {
    const length = context.req.header("Content-Length");
    if (length === undefined || context.req.header("Transfer-Encoding") !== undefined) return counting(context, next);
    return Number(length) > limit ? refuse() : next();
  };
}

function route(
  app: Hono<{ Variables: { member: Caller } }>,
  database: Database,
  signers: Signers,
  name: CallName,
): void {
  app.post(
    `/${API}/${name}`,
    async (context, next) => {
      context.set("member", await admit(database, context, name));
      await next();
    },
    sizeCheck(name),
    async (context) => {
      const answer = await HANDLERS[name](database, await inputOf(context, name), context.get("member"), signers);
      return context.json({ answer: answer ?? null } as object, 200, HEADERS);
    },
  );
}

/** Answers the requests under `/api/`. `failed` hears of each that the database could not serve. */
export function apiApp(
  database: Database,
  failed: (error: unknown) => void,
  signers: Signers = new Map(),
): Pick<Hono, "fetch"> {
  const app = new Hono<{ Variables: { member: Caller } }>();
  // A page of another site cannot send this type without asking first, and is never allowed.
  app.use(async (context, next) => {
    if (context.req.method !== "POST") throw new Rejection(405, "Every call is a POST.");
    if (!/^application\/json\s*(;|$)/i.test(context.req.header("Content-Type") ?? ""))
      throw new Rejection(415, "A request's type must be application/json.");
    await next();
  });
  for (const name of Object.keys(CALLS)) route(app, database, signers, name as CallName);
  app.post(`/${API}/forget`, (context) => {
    deleteCookie(context, cookieName(context), { path: "" });
    return context.json({ answer: null }, 200, HEADERS);
  });
  app.notFound(() => {
    throw new Rejection(404, "The ledger has no such call.", "It may need a newer WGM Console.");
  });
  app.onError((thrown, context) => {
    const error = isBadValue(thrown)
      ? new Rejection(400, "The request has a date or number that is out of range.")
      : thrown;
    if (!(error instanceof Failure)) {
      failed(error);
      return context.json({ problem: { kind: "failed", message: "Its database failed." } }, 503, HEADERS);
    }
    const status = error instanceof Rejection ? error.status : error.kind === "input" ? 400 : 409;
    const challenge = status === 401 ? { "WWW-Authenticate": "Bearer" } : undefined;
    return context.json({ problem: toProblem(error) }, status, { ...HEADERS, ...challenge });
  });
  return app;
}

export function apiHandler(database: Database, failed: (error: unknown) => void, signers?: Signers): RequestListener {
  return getRequestListener(apiApp(database, failed, signers).fetch, { overrideGlobalObjects: false });
}
