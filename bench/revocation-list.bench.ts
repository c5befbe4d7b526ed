import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, test } from "@playwright/test";
import { wgm } from "../e2e/support/wgm.ts";
import { opensslIn, writeAuthority, writeLedger } from "./written-ledger.ts";

const LARGE = Number(process.env.WGM_REVOKED ?? 100_000);

test(`a list of ${LARGE} revoked certificates against one of a tenth, under a heap of 512 MB`, async () => {
  test.setTimeout(1_800_000);
  const folder = mkdtempSync(join(tmpdir(), "wgm-"));
  const at = (name) => join(folder, name);
  const openssl = opensslIn(folder);
  try {
    const certificate = writeAuthority(folder);
    const seconds = [];
    for (const count of [LARGE / 10, LARGE]) {
      const ledger = at(`${count}`);
      await writeLedger(ledger, count, certificate, () => true);
      // This makes the folder's index, which a station keeps up as it goes.
      expect(await wgm(["provision", "id", "--ledger", ledger, "--new-ledger"])).toMatchObject({ status: 0 });
      const start = performance.now();
      const args = [
        "provision",
        "crl",
        at("units.crl"),
        "--ledger",
        ledger,
        "--ca",
        at("ca.pem"),
        "--ca-key",
        at("ca.key"),
        "--yes",
      ];
      const { status, stderr } = await wgm(args, { env: { NODE_OPTIONS: "--max-old-space-size=512" } });
      seconds.push((performance.now() - start) / 1000);
      expect(status, stderr).toBe(0);
      expect(String(openssl("crl -in units.crl -CAfile ca.pem -noout -text")).match(/Serial Number:/g)).toHaveLength(
        count,
      );
    }
    const [small, large] = seconds;
    console.log(`${(large / small).toFixed(1)} times as long (${large.toFixed(1)} s against ${small.toFixed(1)} s)`);
    expect(large / small).toBeLessThanOrEqual(12);
  } finally {
    rmSync(folder, { recursive: true });
  }
});
