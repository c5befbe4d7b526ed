import { expect, test } from "vitest";
import { storedLedger } from "../../src/provisioning/ledger/stored-ledger.ts";
import { importLedger } from "../../src/provisioning/shared/import-ledger.ts";
import { partsOf } from "../../src/provisioning/shared/ledger-file.ts";
import { lineOf, ownMac } from "./stations.ts";
import { backUp } from "./tables.ts";

export function restoreContract(fresh) {
  test.each(["up", "down"])(
    "turns away a station whose claims a restore has lost, until its copy is imported (cable %s)",
    async (cable) => {
      const { admin, database, join } = await lineOf(await fresh(), 20);
      const station = await join("Line 1", 3);
      const early = await station.run({ mac: ownMac(1) }, { outcome: "fail" });
      const restore = await backUp(database);
      await station.plug(cable);
      const lost = await station.run({ mac: ownMac(2) });
      // The backup has this unit's tag, though it comes last.
      await station.run({ mac: early.givenMac, tag: early.tag });
      await station.plug();
      await restore();

      await expect(station.claim({ mac: ownMac(3) })).rejects.toThrow("has lost claims that this station made");
      expect(await station.plug()).toMatchObject({
        refusal: { advice: expect.stringContaining("import") },
        reserved: 0,
      });
      const imported = await importLedger(admin, () => partsOf(storedLedger(station.store)));
      expect(imported).toMatchObject({ claims: 2, records: 3, conflicts: [] });
      expect(await station.plug()).toMatchObject({ refusal: undefined, reserved: 3 });
      expect([lost.serial, (await station.run({ mac: ownMac(3) })).serial]).toEqual(["SN2", "SN3"]);
      expect((await admin.call("line", {})).line).toMatchObject({ units: 3, passed: 3 });
    },
  );
}
