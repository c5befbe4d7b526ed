import { X509Certificate } from "node:crypto";
import { utf8 } from "../../src/protocol/text.ts";
import { storedCertificate } from "../../src/simulator/classes/certificates.ts";
import { Random } from "../../src/simulator/random.ts";
import { cardFile, cardFolder } from "../../src/simulator/world/card.ts";
import { defaultWorld } from "../../src/simulator/world.ts";
import { certificateFile } from "../../test-support/certificates.ts";
import { servedSimulator } from "../../test-support/served-simulator.ts";
import { macOf } from "../../test-support/station.ts";
import { SEED, sizesAt } from "./sizes.ts";

const CERTIFICATE = new X509Certificate(certificateFile("ec.pem"));

/** A certificate like the fixture's, with another serial number. Nothing that takes it checks its signature. */
export function anyCertificate(random, like = CERTIFICATE) {
  const der = Buffer.from(like.raw);
  const number = Buffer.from(like.serialNumber, "hex");
  der.set(random.bytes(number.length - 1), der.indexOf(number) + 1);
  return der;
}

export const repeat = (count, make) => Array.from({ length: count }, (_, index) => make(index));

let made = 0;

/** A served simulator that holds much of everything, and that hardly ever makes its host wait. */
export function crowdedModule(scale) {
  const sizes = sizesAt(scale);
  const random = new Random(SEED);
  const world = defaultWorld();
  const network = (index) => ({
    ssid: utf8(`Neighbour ${random.between(0, 1e6)}`),
    bssid: macOf(index, "02:1a:12"),
    channel: random.between(1, 11),
    rssi: -random.between(60, 90),
    security: "open",
    subnet: "10.1.1",
  });
  // The module reports at most 40 networks, and the usual ones must stay among them.
  world.networks.push(...repeat(Math.min(sizes.networks, 32), network));
  const file = (index) => cardFile(`${random.between(0, 1e6)}-${index}.txt`, random.bytes(random.between(1, 40)));
  world.card.root.children.push(
    cardFolder("many", repeat(sizes.cardFiles, file)),
    cardFolder("full", repeat(sizes.cardEntries, file)),
    cardFile("large.bin", random.bytes(sizes.bytes)),
  );
  const stored = {
    keys: new Map(repeat(sizes.storedKeys, (index) => [0x9000 + index, random.bytes(random.between(1, 12))])),
    certificates: repeat(sizes.storedCertificates, () => storedCertificate(anyCertificate(random))),
  };
  return servedSimulator({ speed: 1000, world, stored, mac: macOf(++made, "00:0b:59") });
}
