// The test that `credible init` writes.
import type { Client, TestStack } from "./test-stack";

const CALLS: Readonly<Record<Client, { write: string; amount: string }>> = {
  ethers: { write: "vault", amount: "400n" },
  viem: { write: "vault.write", amount: "[400n]" },
};

function importsOf({ hardhat, runner, extension }: TestStack): string {
  if (runner === "node:test") {
    return `import assert from "node:assert/strict";
import { describe, it } from "node:test";

import { network } from "hardhat";`;
  }
  if (hardhat === 2 && extension !== "ts") {
    return `const { expect } = require("chai");
const hre = require("hardhat");
require("hardhat-credible/chai");`;
  }
  return `import { expect } from "chai";
import ${hardhat === 2 ? "hre" : "{ network }"} from "hardhat";
import "hardhat-credible/chai";`;
}

export function testSource(stack: TestStack): string {
  const { hardhat, runner, client = "ethers" } = stack;
  const { write, amount } = CALLS[client];
  const hasChai = runner === "mocha";
  // On Hardhat 3 each test has a connection, and so a chain and registrations, of its own.
  const source = hardhat === 2 ? "hre" : "await network.create()";
  const cleanUp = hardhat === 2 ? "\n  afterEach(() => hre.credible.clear());\n" : "";
  const passes = hasChai
    ? `const { vault } = await guardedVault();
    await expect(${write}.withdraw(${amount})).to.passAssertions();`
    : `const { vault, credible } = await guardedVault();
    await ${write}.withdraw(${amount});
    assert.equal((await credible.lastVerdict())?.status, "passed");`;
  const violates = hasChai
    ? `await expect(${write}.sweep())
      .to.violate("ExampleVaultAssertion")
      .withReason("Vault is insolvent");`
    : `await assert.rejects(${write}.sweep(), /Vault is insolvent/);`;
  return `${importsOf(stack)}

describe("ExampleVaultAssertion", () => {
  async function guardedVault() {
    const { ${client}, credible } = ${source};
    const vault = await ${client}.deployContract("ExampleVault");
    await ${write}.deposit({ value: 1000n });
    await credible.register({
      adopter: vault,
      assertion: "ExampleVaultAssertion",
    });
    return { vault, credible };
  }
${cleanUp}
  it("lets a depositor withdraw", async () => {
    ${passes}
  });

  it("stops a sweep of the deposits", async () => {
    const { vault } = await guardedVault();
    ${violates}
  });
});
`;
}
