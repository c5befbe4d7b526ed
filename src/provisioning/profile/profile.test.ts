import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { exampleText, planOf } from "../../../test-support/station.ts";
import { utf8 } from "../../protocol/text.ts";
import { Invalid } from "../findings.ts";
import { profileFromUnit, withStep } from "./compose.ts";
import { jsonSchema, readProfile } from "./read-profile.ts";

/** `%{name}` stands for a reference here, since the linter takes the real form for a slip. */
const profileWith = (lines) => `version: 1\nname: T\n${lines.replaceAll("%{", () => "${")}`;
const EC = "../../fixtures/certificates/ec";

test.each([1, 2])("publishes the schema of version %i that it checks against", (version) =>
  expect(`${JSON.stringify(jsonSchema(version), undefined, 2)}\n`).toMatchFileSnapshot(
    `../../../public/schemas/profile-v${version}.json`,
  ),
);

test("reads YAML and JSON alike, whatever the comments and the line ends", () => {
  const yaml = exampleText("profile.yaml");
  const texts = [yaml, `\ufeff# A note\n${yaml}`.replaceAll("\n", "\r\n"), JSON.stringify(parse(yaml), null, "\t")];
  expect(new Set(texts.map((text) => readProfile(text, "p").hash)).size).toBe(1);
  expect(readProfile(yaml.replace("-65", "-66"), "p").hash).not.toBe(readProfile(yaml, "p").hash);
});

test("reads a profile of version 1 to the hash that its records carry", () => {
  const fixture = (name) => readFileSync(`fixtures/station/${name}`, "utf8");
  expect(readProfile(fixture("profile-v1.yaml"), "p").hash).toBe(JSON.parse(fixture("record-v1.json")).profile.hash);
});

test("a profile of version 1 says what its form in version 2 says, and keeps what its author wrote", () => {
  const entry = "certificates: [{ file: a.pem, privateKey: a.key";
  const old = readProfile(`version: 1\nname: T\n${entry} }]`, "p");
  const added = "product: T\nledger: any\nallow: [keyInRam]";
  const { profile } = readProfile(`version: 2\nname: T\n${added}\n${entry}, shared: true }]`, "p");
  expect(old.profile).toEqual({ ...profile, product: undefined });
  expect(readProfile(JSON.stringify(old.written), "p").hash).toBe(old.hash);
});

test("reads a profile of version 2, and takes none of its fields in version 1", () => {
  const text = readFileSync("fixtures/station/profile-v2.yaml", "utf8");
  expect(readProfile(text, "p").written).toMatchObject({ version: 2, product: "Sensor 200", ledger: "L-3f9a12bc" });
  expect(() => readProfile(text.replace(/^ledger.*/m, ""), "p")).toThrow("ledger: This field is missing.");
  expect(() => readProfile(text.replace("version: 2", "version: 1"), "p")).toThrow("product: There is no such field");
});

test("fills values from columns and secrets, and keeps leading zeros", async () => {
  const profile = profileWith(`secretColumns: [PIN]
keys:
  - { key: 0x8000, text: 007 }
  - { key: 0x8001, hex: "%{Cal Data}" }
  - { key: 0x8002, uint32: "%{pin}" }
  - { key: client_pw, value: "%{secret:PW}" }
  - { key: 0x8003, text: "$%{serial}-%{serial}" }`);
  const plan = await planOf({
    profile,
    roster: "serial,cal data,pin,unused\n01,0a0b,258,x",
    secrets: { PW: " two words " },
  });
  const { keys, values } = plan.recipeFor("01");
  const wanted = [
    utf8("007"),
    Uint8Array.of(10, 11),
    Uint8Array.of(2, 1, 0, 0),
    utf8(" two words "),
    utf8(`\${serial}-01`),
  ];
  expect(keys.map(({ value }) => value)).toEqual(wanted);
  expect(keys.map(({ secret }) => secret)).toEqual([false, false, true, true, false]);
  expect([values, plan.roster.rows.at(0).cells]).toEqual([{ cal_data: "0a0b" }, ["0a0b"]]);
});

test.each([
  ["nmae: x", "line 3, nmae: There is no such field"],
  ["name: again", "line 3: This field is given twice"],
  ["keys: [", /line \d: This is not valid YAML/],
  ["tests:\n  - test: network\n    ssid: A", "line 4, tests[0].minRssi: This field is missing"],
  ["tests:\n  - test: adc\n    input: 0\n    min: 9\n    max: 1", "line 6, tests[0].min: It is above max"],
  ["tests:\n  - test: smell", "line 4, tests[0].test: Choose network"],
  ["keys:\n  - key: mac\n    value: x", "line 4, keys[0].key: The MAC is not set as a key"],
  ["keys:\n  - key: 0xfffe\n    text: x", "keeps its tag"],
  ["keys:\n  - key: 0x8000\n    value: 12", "line 5, keys[0].value: This key has no known type"],
  ["keys:\n  - key: client_pw\n    value: hunter22", "line 5, keys[0].value: A password is not kept"],
  ["keys:\n  - key: ap_channel\n    value: 99", "line 5, keys[0].value: The value must be a whole number from 1 to 13"],
  ["keys:\n  - key: ap_channel\n    value: '%{room}'", "keys[0].value: For SN0008 (roster line 9): The value must be"],
  ["keys:\n  - key: ap_ssid\n    value: '%{floor}'", 'The roster has no column "floor"'],
  ["keys:\n  - key: ap_pw\n    value: '%{secret:X}'", "The secret X has not been given"],
  ["tests:\n  - { test: join, ssid: '%{secret:X}' }", "cannot hold a secret"],
  [
    `keys:\n${Array.from({ length: 17 }, (_, at) => `  - { key: ${0x8000 + at}, text: ${"x".repeat(250)} }`).join("\n")}`,
    "the store has 4096",
  ],
  [
    `firmware: { file: simulated.dfu, version: 1.2 build 7, sha256: ${"0".repeat(64)} }`,
    "line 3, firmware.file: simulated.dfu is not the pinned",
  ],
  [
    "certificates:\n  - file: '%{room}.pem'",
    "line 4, certificates[0].file: For SN0001 (roster line 2): There is no Kitchen.pem",
  ],
  ["certificates:\n  - file: '%{serial}/../certs/SN0001.pem'", "holds the same certificate as SN0001"],
  [`certificates:\n  - { file: ca.pem, privateKey: ${EC}.key }`, "holds no key that matches"],
  [`x: ${"[".repeat(100_000)}`, "at most 32 levels"],
  ["x: &a [*a]", "at most 32 levels"],
  [
    `a0: &a0 [x]\n${Array.from({ length: 12 }, (_, at) => `a${at + 1}: &a${at + 1} [${`*a${at},`.repeat(9)}]`).join("\n")}`,
    "100,000 values",
  ],
  [`#${"x".repeat(4 * 1024 * 1024)}`, "at most 4 MiB"],
])("refuses profile %#, and says where", async (lines, message) => {
  await expect(planOf({ profile: profileWith(lines) })).rejects.toThrow(message);
});

test("refuses a later version by its version alone, and a row without the MAC that it is to get", async () => {
  expect(() => readProfile("version: 3\nfuture: 1", "p")).toThrow(/^p: line 1, version: .*version 1 and 2, [^.]*\.$/);
  await expect(planOf({ profile: profileWith("mac: roster"), roster: "serial\nA" })).rejects.toThrow(
    "A (roster line 2) has no MAC",
  );
});

test("warns of what will not survive a reset, and would store no private key", async () => {
  const plan = await planOf({
    profile: profileWith(`mac: keep\ncertificates:\n  - file: ${EC}.pem\n    store: ram\n    privateKey: ${EC}.key`),
  });
  const lost = plan.warnings.filter(({ message }) => message.includes("not survive a reset"));
  expect(lost.map(({ line }) => line)).toEqual([6, 7]);
  expect([...plan.files].map(([path, bytes]) => [path, bytes !== null]).sort()).toEqual([
    [`${EC}.key`, false],
    [`${EC}.pem`, true],
  ]);
});

test("fails on a damaged profile only by refusing it", () => {
  const text = exampleText("profile.yaml");
  const damage = fc.string({ unit: fc.constantFrom(..."-:[]{}&*!|>?'\"\n #a1"), maxLength: 6 });
  fc.assert(
    fc.property(fc.nat(text.length), fc.nat(30), damage, (at, cut, added) => {
      try {
        readProfile(text.slice(0, at) + added + text.slice(at + cut), "p");
      } catch (error) {
        expect(error).toBeInstanceOf(Invalid);
      }
    }),
    { numRuns: 300 },
  );
});

test("starts from a good unit, without its MAC, its tag or its password", async () => {
  const kept = {
    20: utf8(`A \${b}`),
    21: Uint8Array.of(6, 0, 0, 0),
    26: utf8("hunter22"),
    32768: Uint8Array.of(0, 7),
    32769: utf8("007"),
  };
  const keys = { ...kept, 1: new Uint8Array(6), 65534: new Uint8Array(16) };
  const written = profileFromUnit({ identity: {}, storedKeys: { keys }, certificates: {} });
  const profile = withStep(written, { field: "tests", value: { test: "i2c", address: 72 } }, "p");
  expect(profile).not.toContain("hunter22");
  const recipe = (await planOf({ profile, secrets: { CLIENT_PW: "hunter22" } })).recipeFor("SN0001");
  expect(Object.fromEntries(recipe.keys.map(({ key, value }) => [key, value]))).toEqual(kept);
  expect(recipe.tests).toMatchObject([{ name: "I2C 0x48" }]);
});
