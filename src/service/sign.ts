import { Failure } from "../protocol/failure.ts";
import { pemOf } from "../provisioning/identity/pem.ts";
import { checkedAttribute } from "../provisioning/identity/settings.ts";
import type { Signer } from "../provisioning/identity/signer.ts";
import type { Order } from "../provisioning/identity/signing-request.ts";
import { ofKind, stampAfter } from "../provisioning/ledger/facts.ts";
import { addFact } from "../provisioning/ledger/intake.ts";
import type { Claim, LedgerRow } from "../provisioning/ledger/ledger.ts";
import { failureOf } from "../provisioning/ledger/wording.ts";
import type { Member } from "../provisioning/ledger-client/answers.ts";
import type { AnswerOf, InputOf } from "../provisioning/ledger-client/calls.ts";
import { WIDEST_MAC } from "../provisioning/profile/plan.ts";
import { readProfile } from "../provisioning/profile/read-profile.ts";
import { fill } from "../provisioning/profile/template.ts";
import { serialKey } from "../provisioning/roster/roster.ts";
import { whyNotApprovedFor } from "./approval.ts";
import { whyRestoring } from "./awaited.ts";
import { newestProducts, productProfile } from "./catalogue.ts";
import { atomically, type Database, one, type Sql } from "./database.ts";
import { ROW } from "./free-rows.ts";
import { Serials } from "./serials.ts";

export type Signers = ReadonlyMap<string, Signer>;
type Request = InputOf<"sign">;

async function heldClaim(serials: Serials, { serial, tag }: Request, by: Member): Promise<Claim | undefined> {
  const claim = await serials.claim(serial);
  return claim?.tag === tag && claim.station === by.name && claim.state === "written" ? claim : undefined;
}

function notHeld({ serial }: Request, by: Member): Failure {
  const message = `The ledger does not sign for ${serial}, because ${by.name} is not working on that unit.`;
  return new Failure("refused", message, "Plug the unit in again.");
}

async function signedBefore(serials: Serials, { id, serial, tag }: Request): Promise<AnswerOf<"sign"> | undefined> {
  const fact = ofKind(await serials.facts(serial), "signature").find((each) => each.id === id && each.tag === tag);
  return fact && { pem: pemOf("CERTIFICATE", fact.certificate) };
}

async function orderFor(sql: Sql, { serial, givenMac, ownMac }: Claim, { basis }: Request): Promise<Order> {
  const row = await one<LedgerRow & { product: string }>(
    sql,
    `select ${ROW}, o.product from wgm.rosters o join wgm.roster_rows r on r.roster = o.number and r.key = $1
     where o.id = $2 and o.product is not null and o.retired_by is null`,
    [serialKey(serial), basis.roster ?? null],
  );
  const [product] = row ? await newestProducts(sql, row.product) : [];
  const identity = product && readProfile(await productProfile(sql, product), product.name).profile.identity;
  if (!row || !product || identity?.signer === undefined)
    throw new Failure("refused", `${serial} is not a unit of a published product that has a signer.`);
  const ca = await one<{ bytes: Uint8Array | null }>(
    sql,
    "select bytes from wgm.product_files where product = $1 and path = $2",
    [product.id, identity.ca],
  );
  if (!ca?.bytes) {
    const advice = "Keep only certificates in it, and publish the product again.";
    throw new Failure("refused", `${identity.ca} was not published, because it holds a private key.`, advice);
  }
  const mac = givenMac ?? ownMac;
  const cells: Record<string, string> = { ...row.values, serial: row.serial, mac: mac ?? row.mac ?? WIDEST_MAC };
  const subject = Object.entries(identity.subject).map(([type, template]) => [
    type,
    checkedAttribute(
      type,
      fill(template, ({ name }) => cells[name] ?? ""),
    ),
  ]);
  const { signer } = identity;
  return { identity: { ...identity, signer }, ca: ca.bytes, subject: Object.fromEntries(subject), serial, mac };
}

/** The signer runs between two transactions, so that a slow one locks nothing. No certificate leaves without its fact. */
export async function sign(
  database: Database,
  request: Request,
  by: Member,
  signers: Signers,
): Promise<AnswerOf<"sign">> {
  const order = await atomically(database, async (sql): Promise<Order | AnswerOf<"sign">> => {
    const restoring = await whyRestoring(sql);
    if (restoring) throw failureOf(restoring);
    const serials = new Serials(sql);
    const claim = await heldClaim(serials, request, by);
    if (!claim) throw notHeld(request, by);
    const notApproved = await whyNotApprovedFor(sql, request.basis, claim.serial);
    if (notApproved) return { notApproved };
    return (await signedBefore(serials, request)) ?? orderFor(sql, claim, request);
  });
  if (!("identity" in order)) return order;

  const { signer: name } = order.identity;
  const signer = signers.get(name);
  if (!signer)
    throw new Failure(
      "refused",
      `The ledger has no signer ${name}.`,
      `Start it with: wgm ledger --program ${name}=PATH`,
    );
  const { signOrder } = await import("../provisioning/identity/signing-request.ts");
  const certificate = await signOrder(order, request.csr, signer);
  const answer = await atomically(database, async (sql) => {
    const serials = new Serials(sql);
    const stamp = { ...stampAfter(await serials.facts(order.serial)), id: request.id };
    const unit = { serial: order.serial, tag: request.tag };
    await addFact(serials, unit, { kind: "signature", certificate }, { by: by.name, stamp });
    return (await heldClaim(serials, request, by)) && signedBefore(serials, request);
  });
  if (!answer) throw notHeld(request, by);
  return answer;
}
