import { memoryStore } from "../../src/provisioning/ledger/memory-store.ts";
import { Outage } from "../../src/provisioning/shared/client.ts";
import { uploadRoster } from "../../src/provisioning/shared/rosters.ts";
import { openStationLedger } from "../../src/provisioning/shared/station-ledger.ts";
import { claimRequest, macOf, numberedRoster, recordOf } from "../station.ts";

export const ownMac = (number) => macOf(number, "00:0b:57");

/** A client whose cable is `up`, `down`, or `deaf`: the ledger then acts on each call, and its answer is lost. */
export function onCable(client) {
  const cable = {
    url: client.url,
    state: "up",
    /** While it is deaf, the calls that are still answered. */
    heard: [],
    async call(name, ...rest) {
      if (cable.state === "down") throw new Outage(client.url, "the cable is out");
      const answer = await client.call(name, ...rest);
      if (cable.state === "deaf" && !cable.heard.includes(name)) throw new Outage(client.url, "the answer was lost");
      return answer;
    },
  };
  return cable;
}

/** What a test does to the units of one roster, at any ledger. */
export function unitsAt(ledgerOf, roster) {
  const claim = (unit) => ledgerOf().claim(claimRequest({ roster: roster.id, ...unit }));
  async function run(unit, fields, capture) {
    const claimed = await claim(unit);
    if (claimed.refused) throw new Error(`The claim was refused: ${claimed.refused}`);
    const record = recordOf(claimed, fields);
    if (!(await ledgerOf().confirm(claimed.serial, claimed.tag)) || !(await ledgerOf().finish(record, capture)))
      throw new Error(`${claimed.serial} was not taken`);
    return { ...claimed, record };
  }
  return { claim, run };
}

/** A service with a roster of so many rows. Its stations' timers are faked, so they need no closing. */
export async function lineOf(service, rows) {
  const roster = numberedRoster(rows);
  await uploadRoster(service.admin, roster);

  async function join(name, reserve = 0, byScan = false) {
    const station = {
      name,
      cable: onCable(await service.station(name)),
      store: memoryStore(),
      ...unitsAt(() => station.ledger, roster),
      status: () => station.ledger.contact.status,
      async restart() {
        await station.ledger?.close();
        station.ledger = await openStationLedger(station.cable, station.store);
        await station.ledger.addRoster(roster);
        await station.ledger.reserve(roster.id, reserve, byScan);
      },
      /** Sets the cable's state, and has the station get in touch. */
      plug(state = "up") {
        station.cable.state = state;
        return station.ledger.contact.beat();
      },
    };
    await station.restart();
    return station;
  }
  return { ...service, roster, join };
}
