import fs from "node:fs";
import os from "node:os";
import path from "node:path";

import { expect } from "chai";
import { ParamType } from "ethers";

import { coerce } from "../../src/registration/manifest/arguments";
import { readManifest } from "../../src/registration/manifest/read";

const VAULT = "0x5FbDB2315678afecb367f032d93F642f64180aa3";

const MANIFEST = `environment = "production"

[contracts.vault]
address = "${VAULT}"
name = "Vault"

[[contracts.vault.assertions]]
file = "assertions/src/Solvent.a.sol"

[[contracts.vault.assertions]]
file = "assertions/src/Limits.a.sol:AtMost"
args = 9007199254740993

[contracts.pool]
address = "0x${"22".repeat(20)}"
name = "Pool"
assertions = [
  { file = "a.sol" },
  { file = "b.sol", args = [1, "two"] },
]
`;

describe("credible.toml", () => {
  let root: string;

  before(() => (root = fs.mkdtempSync(path.join(os.tmpdir(), "manifest-"))));
  after(() => fs.rmSync(root, { recursive: true }));

  function read(content: string | Buffer) {
    fs.writeFileSync(path.join(root, "credible.toml"), content);
    return readManifest("credible.toml", root);
  }

  const forms = {
    "UTF-8": MANIFEST,
    "UTF-16 with CRLF": Buffer.from(`\ufeff${MANIFEST.replaceAll("\n", "\r\n")}`, "utf16le"),
  };
  for (const [form, content] of Object.entries(forms)) {
    it(`gives each entry with its line, from ${form}`, async () => {
      const { entries } = await read(content);
      expect(
        entries.map((entry) => [entry.adopterName, entry.args, entry.place("file")]),
      ).to.deep.equal([
        ["Vault", [], "credible.toml:8: contracts.vault.assertions[0].file"],
        ["Vault", [9007199254740993n], "credible.toml:11: contracts.vault.assertions[1].file"],
        ["Pool", [], "credible.toml:18: contracts.pool.assertions[0].file"],
        ["Pool", [1, "two"], "credible.toml:19: contracts.pool.assertions[1].file"],
      ]);
    });
  }

  const mistakes = [
    [
      '"production"',
      '"prod"',
      'credible.toml:1: environment must be "production", "alerting" or "staging".',
    ],
    ['name = "Pool"\n', "", "credible.toml:14: contracts.pool.name is missing."],
    [
      "args = 9",
      "arg = 9",
      "credible.toml:12: contracts.vault.assertions[1].arg is no key of this table.",
    ],
    ["[contracts.pool]", "[contract.pool]", "credible.toml:14: contract is no key of this table."],
    ["0x5FbD", "0x5fbD", "credible.toml:4: contracts.vault.address fails its checksum."],
    [
      `0x${"22".repeat(20)}`,
      VAULT.toLowerCase(),
      "credible.toml:15: contracts.pool.address is that of contracts.vault too.",
    ],
    [
      `"${VAULT}"`,
      "0x5f",
      "credible.toml:4: contracts.vault.address must be an address in quotes.",
    ],
    ['name = "Vault"', "name = Vault", "credible.toml:5: "],
  ];
  for (const [right, wrong, message] of mistakes) {
    it(`is refused with ${message}`, async () => {
      const error = await read(MANIFEST.replace(right, wrong)).catch((fault) => fault);
      expect(error.message.slice(0, message.length)).to.equal(message);
    });
  }

  const values: [string, unknown, unknown][] = [
    ["uint256", 1e23, 10n ** 23n],
    ["uint256", "1.5 ether", 15n * 10n ** 17n],
    ["uint256", "2e6", 2_000_000n],
    ["uint256", "1_000", 1000n],
    ["uint256", "0xff", 255n],
    ["int8", -3, -3n],
    ["bool", "false", false],
    ["string", 12, "12"],
    ["uint8[]", "[1, 2]", [1n, 2n]],
    ["(string, bool[])", '("a, b", [true])', ["a, b", [true]]],
    ["(uint8, bytes)[]", [[1, "0xab"]], [[1n, "0xab"]]],
  ];
  for (const [type, written, value] of values) {
    it(`reads ${JSON.stringify(written)} as a ${type}`, () => {
      expect(coerce(ParamType.from(type), written)).to.deep.equal(value);
    });
  }

  it("refuses a fraction, a number with commas, and hex without quotes", () => {
    for (const [type, written] of [
      ["uint256", 1.5],
      ["uint256", "1,000"],
      ["bytes4", 0x1234],
    ])
      expect(() => coerce(ParamType.from(type as string), written)).to.throw(
        /whole number|in quotes/,
      );
  });
});
