// A script for `hardhat run --network localhost`: it leaves a guarded counter on the node.
const assert = require("node:assert/strict");

const { ethers, credible } = require("../../host");

async function main() {
  const heard = [];
  credible.on("verdict", ({ status }) => heard.push(status));
  const counter = await ethers.deployContract("Counter");
  assert.deepEqual(heard, ["skipped"]);
  const passing = await credible.register({ adopter: counter, assertion: "Picky" });
  await credible.register({
    adopter: counter,
    assertion: "AtMost",
    args: [100n],
    label: "from a script",
  });

  await assert.rejects(counter.set(13), /Unlucky\(13\)/);
  assert.match(await credible.explain(), /Unlucky\(13\)/);
  await passing.remove();
  const { runs } = await credible.verdict(await counter.set(13));
  assert.deepEqual(
    runs.map(({ label, gasLimit }) => [label, gasLimit]),
    [["from a script", 300_000n]],
  );
  assert.equal(
    (await credible.simulate(await counter.set.populateTransaction(101))).status,
    "violated",
  );
  assert.deepEqual(heard.slice(-2), ["violated", "passed"]);
  await assert.rejects(
    credible.register({ adopter: counter, check: () => {} }),
    /never runs JavaScript/,
  );

  console.log(`counter ${counter.target}`);
}

main().catch((error) => {
  console.error(error);
  process.exitCode = 1;
});
