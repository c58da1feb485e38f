import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";

import { fixture, ROOT } from "../support/hardhat";

const LIBRARY = path.join(ROOT, "contracts", "credible-std");
const COMPILERS = { "0.8.13": "solc-0.8.13", "0.8.39": "solc" };

const read = (file) => ({ content: fs.readFileSync(file, "utf8") });

/** All that an assertion may import. The bases of Solidity tests need forge-std, and have tests of their own. */
const librarySources = Object.fromEntries(
  fs
    .readdirSync(LIBRARY, { recursive: true, encoding: "utf8" })
    .filter((file) => file.endsWith(".sol") && !/CredibleTest|Backtesting/.test(file))
    .map((file) => [
      `credible-std/${file.replaceAll(path.sep, "/")}`,
      read(path.join(LIBRARY, file)),
    ]),
);

const sources = {
  ...librarySources,
  "Library.sol": read(path.join(fixture("phevm"), "contracts", "Library.sol")),
  "Vault.sol": read(path.join(fixture("protections"), "contracts", "VaultAssertions.sol")),
  // These three are the same in both editions.
  ...Object.fromEntries(
    ["AccessAssertions.sol", "AnomalyAssertions.sol", "PerpetualAssertions.sol"].map((file) => [
      file,
      read(path.join(fixture("protections"), "edition2", "contracts", file)),
    ]),
  ),
};

/** An internal function becomes code only where it is used, so these contracts are what is built. */
const VAULT = { "Vault.sol": ["VaultProtection"] };
const CORE = { "Library.sol": ["EveryTrigger", "Library"] };
const AAVE = {
  "credible-std/protection/lending/AaveV3OperationSafetyAssertion.sol": [
    "AaveV3OperationSafetyAssertion",
  ],
};
const OTHER_SUITES = {
  "AccessAssertions.sol": ["AccessProtection"],
  "AnomalyAssertions.sol": ["AnomalyMixins", "CompositeWithExtra"],
  "PerpetualAssertions.sol": ["ExchangeProtection"],
  "credible-std/protection/safe/SafeConfigLockAssertion.sol": ["SafeConfigLockAssertion"],
  "credible-std/protection/safe/SafeTxShapeAssertion.sol": ["SafeTxShapeAssertion"],
  "credible-std/protection/vault/examples/MetaMorphoVaultAssertion.sol": [
    "MetaMorphoVaultAssertion",
  ],
  "credible-std/protection/lending/examples/AaveV3PostOperationSolvency.sol": [
    "AaveV3OperationSafetyAssertion",
  ],
};
const EVERYTHING = { ...CORE, ...VAULT, ...AAVE, ...OTHER_SUITES };

const optimizer = { enabled: true };

/** The whole optimizer takes minutes in solc-js, so via-IR is sampled unless this is set. */
const BUILDS: [string, object, Record<string, string[]>][] = process.env.FULL_COMPILER_MATRIX
  ? [
      ["without the optimizer", {}, { ...CORE, ...VAULT }],
      ["without via-IR", { optimizer }, EVERYTHING],
      ["with via-IR", { optimizer, viaIR: true }, EVERYTHING],
    ]
  : [
      ["without the optimizer", {}, { ...CORE, ...VAULT }],
      ["without via-IR", { optimizer }, AAVE],
      [
        "with via-IR",
        {
          optimizer: { ...optimizer, details: { yulDetails: { optimizerSteps: "u" } } },
          viaIR: true,
        },
        VAULT,
      ],
    ];

function compilesCleanly(solc, settings, users: Record<string, string[]>) {
  const outputSelection = Object.fromEntries(
    Object.entries(users).map(([file, names]) => [
      file,
      Object.fromEntries(names.map((name) => [name, ["evm.bytecode.object"]])),
    ]),
  );
  const input = { language: "Solidity", sources, settings: { ...settings, outputSelection } };
  const { errors = [], contracts } = JSON.parse(solc.compile(JSON.stringify(input)));
  assert.deepEqual(
    errors.map((error) => error.formattedMessage),
    [],
  );
  for (const [file, names] of Object.entries(users)) {
    for (const name of names) assert.notEqual(contracts[file][name].evm.bytecode.object, "");
  }
}

for (const [version, packageName] of Object.entries(COMPILERS)) {
  describe(`credible-std on solc ${version}`, () => {
    let solc;
    before(() => {
      solc = require(packageName);
      assert.ok(solc.version().startsWith(`${version}+`));
    });

    for (const [how, settings, users] of BUILDS) {
      it(`compiles without a warning ${how}`, () => compilesCleanly(solc, settings, users));
    }
  });
}
