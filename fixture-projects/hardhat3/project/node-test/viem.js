import assert from "node:assert/strict";
import { describe, it } from "node:test";

import { network } from "hardhat";

describe("with viem", async () => {
  const { viem, credible } = await network.create();
  const counter = await viem.deployContract("Counter");
  await credible.register({ adopter: counter, assertion: "AtMost", args: [100n] });
  await credible.register({ adopter: counter, assertion: "Picky" });

  it("lets an honest send through", async () => {
    assert.equal((await credible.verdict(await counter.write.set([100n]))).status, "passed");
  });

  it("takes a violation for a revert", async () => {
    await viem.assertions.revert(counter.write.set([101n]));
    await viem.assertions.revertWith(counter.write.set([101n]), "Too high");
  });

  it("decodes an assertion's custom error", async () => {
    const picky = await viem.getContractAt("Picky", counter.address);
    const send = counter.write.set([13n]);
    await viem.assertions.revertWithCustomErrorWithArgs(send, picky, "Unlucky", [13n]);
  });

  it("keeps the plugin's own errors apart from reverts", async () => {
    await credible.once({ adopter: counter, assertion: "SameBlock" });
    await assert.rejects(counter.write.set([1n]), (error) => {
      assert.match(error.message, /none of its functions ran/);
      return error.walk(({ name }) => name === "ContractFunctionRevertedError") === null;
    });
  });
});
